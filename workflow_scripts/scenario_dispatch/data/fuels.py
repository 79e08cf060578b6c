"""What the units burn, and the CO₂ that they emit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts


@dataclass(frozen=True)
class Fuels:
    """Of all the system's units, in the order in which they were read.

    A unit's emissions follow its own heat-rate curve, however its costs are modelled. The curve
    starts at no emissions for no output, and its last segment has no end.
    """

    name: Texts  # (units,)
    start_mw: Floats  # (segments, units)
    tonnes_per_mwh: Floats  # (segments, units); NaN without rates
    tonnes_per_mmbtu: Floats  # (units,) for the heat of a start
    fault: str = ""  # why there are no rates; that stops no study

    @classmethod
    def without_rates(cls, name: Texts, fault: str) -> "Fuels":
        unknown = np.full(len(name), np.nan)
        return cls(name, np.zeros((1, len(name))), unknown[None], unknown, fault)

    def chosen(self, is_chosen: Bools) -> "Fuels":
        return Fuels(
            name=self.name[is_chosen],
            start_mw=self.start_mw[:, is_chosen],
            tonnes_per_mwh=self.tonnes_per_mwh[:, is_chosen],
            tonnes_per_mmbtu=self.tonnes_per_mmbtu[is_chosen],
            fault=self.fault,
        )

    def tonnes_per_hour(self, output_mw: Floats) -> Floats:
        """Return what all units emit together, at an output of (..., units)."""
        beyond_start_mw = np.maximum(output_mw[..., None, :] - self.start_mw, 0.0)
        return np.asarray(beyond_start_mw.reshape(*output_mw.shape[:-1], -1) @ self._rise_per_mwh)

    @cached_property
    def _rise_per_mwh(self) -> Floats:
        """How far each segment's rate lies above that of the one before."""
        return np.diff(self.tonnes_per_mwh, axis=0, prepend=0.0).ravel()
