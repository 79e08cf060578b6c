"""DC power flow: islands, and the share of each injection that each line carries."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from scenario_dispatch.arrays import Floats, Ints
from scenario_dispatch.errors import StudyError
from scenario_dispatch.system import System

TOLERANCE_MW = 1e-5


@dataclass(frozen=True, eq=False)
class Grid:
    """The sparse incidence matrices are (things, buses): `mw @ matrix` puts MW on the buses."""

    island: Ints  # (buses,) numbered from 0
    ptdf: Floats  # (lines, buses), against the first bus of each island
    rating_mw: Floats  # (lines,)
    loop_mw: Floats  # (lines,) what phase shifters drive round the network without any injection
    buses: Any
    units: Any
    plants: Any
    links: Any  # +1 at the receiving end, -1 at the sending end

    @classmethod
    def of(cls, system: System) -> "Grid":
        count = len(system.buses.name)
        at_bus = sparse.eye_array(count, format="csr")
        lines, links = system.lines, system.links
        first_bus = lines.first_bus_of_island(count)
        incidence = (at_bus[lines.from_bus] - at_bus[lines.to_bus]).toarray()
        free = first_bus != np.arange(count)
        flow_per_angle = incidence[:, free] / lines.reactance[:, None]
        ptdf = np.zeros_like(incidence)
        try:
            ptdf[:, free] = np.linalg.solve(
                incidence[:, free].T @ flow_per_angle, flow_per_angle.T
            ).T
        except np.linalg.LinAlgError:
            raise StudyError(
                "system.path: negative reactances cancel the others, so the flows are not "
                "determined. Merge each series capacitor with its line."
            ) from None
        return cls(
            island=np.unique(first_bus, return_inverse=True)[1],
            ptdf=np.where(np.abs(ptdf) < 1e-9, 0.0, ptdf),
            rating_mw=lines.rating_mw,
            loop_mw=lines.shifted_mw - ptdf @ (lines.shifted_mw @ incidence),
            buses=at_bus,
            units=at_bus[system.units.bus],
            plants=at_bus[system.plants.bus],
            links=at_bus[links.to_bus] - at_bus[links.from_bus],
        )

    def flow_mw(self, injection_mw: Floats) -> Floats:
        """(cases, lines) from net injections, (cases, buses)."""
        return injection_mw @ self.ptdf.T + self.loop_mw

    def overloaded(self, injection_mw: Floats) -> set[int]:
        """The worst overloaded line of each case that has one."""
        over_mw = np.abs(self.flow_mw(injection_mw)) - self.rating_mw
        return set(over_mw.argmax(axis=1)[over_mw.max(axis=1) > TOLERANCE_MW].tolist())
