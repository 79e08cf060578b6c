"""The range of values that each column of a forecast can have."""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.forecast import Actual
from scenario_dispatch.readers.forecasts.layouts import Key
from scenario_dispatch.readers.metered.limits import Limits

# In per unit of capacity. A statistical model need not respect a plant's limits, and its outer
# quantiles can lie far beyond them.
CENTRAL = (-0.1, 1.2)
OUTER = (-1.0, 2.0)
NO_LIMITS = Limits(-np.inf, np.inf, np.inf)  # but a marker such as -999 is still a fault


@dataclass(frozen=True)
class Range:
    capacity_mw: float  # before the forecast is rescaled; infinite for a covariate in its own unit
    name: str

    @classmethod
    def of(cls, actual: Actual, scale: float, keeps_unit: bool) -> "Range":
        name = "twice the usual load" if actual.quantity == "load" else "the capacity"
        return cls(np.inf if keeps_unit else actual.capacity_mw / scale, name)

    def limits(self, key: Key, values_mw: Floats) -> Limits:
        least, most = CENTRAL if key in (None, 0.5) else OUTER
        if (values_mw > most * self.capacity_mw).sum() > np.isfinite(values_mw).sum() / 2:
            return NO_LIMITS  # its unit is wrong, which gets its own warning
        return Limits(
            least * self.capacity_mw, most * self.capacity_mw, self.capacity_mw, self.name
        )

    def least_mw(self, key: Key) -> float:
        """A point or a quantile below 0 is taken as 0. Members stay, as those from Python do."""
        return -np.inf if isinstance(key, str) or np.isinf(self.capacity_mw) else 0.0
