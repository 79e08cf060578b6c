"""The range of values that each column of a forecast can have."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.forecast import Actual
from scenario_dispatch.readers.forecasts.layouts import Key
from scenario_dispatch.readers.forecasts.sheet import ForecastSheet
from scenario_dispatch.readers.metered.limits import Limits

# In per unit of capacity. A statistical model need not respect a plant's limits, and its outer
# quantiles can lie far beyond them.
CENTRAL = (-0.1, 1.2)
OUTER = (-1.0, 2.0)
MOST_ASYMMETRY = 0.01  # of a symmetric band, as a share of its greatest width; it allows rounding
NO_LIMITS = Limits(-np.inf, np.inf, np.inf)  # but a marker such as -999 is still a fault


@dataclass(frozen=True)
class Range:
    capacity_mw: float  # before the forecast is rescaled; infinite for a covariate in its own unit
    name: str
    outer: tuple[float, float] = OUTER

    @classmethod
    def of(cls, actual: Actual, scale: float, keeps_unit: bool) -> "Range":
        name = "twice the usual load" if actual.quantity == "load" else "the capacity"
        return cls(np.inf if keeps_unit else actual.capacity_mw / scale, name)

    def for_sheets(self, sheets: Sequence[ForecastSheet]) -> "Range":
        """A model with normal errors gives bands of any width, all symmetric about the median.

        A faulty value would break that symmetry, so such bands need no limits.
        """
        return replace(self, outer=(-np.inf, np.inf)) if all(map(_is_symmetric, sheets)) else self

    def limits(self, key: Key, values_mw: Floats) -> Limits:
        least, most = CENTRAL if key in (None, 0.5) else self.outer
        if (values_mw > most * self.capacity_mw).sum() > np.isfinite(values_mw).sum() / 2:
            return NO_LIMITS  # its unit is wrong, which gets its own refusal
        return Limits(
            least * self.capacity_mw, most * self.capacity_mw, self.capacity_mw, self.name
        )

    def least_mw(self, key: Key) -> float:
        """A point or a quantile below 0 is taken as 0. Members stay, as those from Python do."""
        return -np.inf if isinstance(key, str) or np.isinf(self.capacity_mw) else 0.0


def _is_symmetric(sheet: ForecastSheet) -> bool:
    probabilities = np.array([key for key in sheet.keys if isinstance(key, float)])
    if 0.5 not in probabilities or not np.allclose(probabilities + probabilities[::-1], 1):
        return False
    middle = len(probabilities) // 2
    median = sheet.columns[middle].values
    for i in range(middle):
        low, high = sheet.columns[i].values, sheet.columns[-1 - i].values
        widest = np.fmax.reduce(high - low)
        if not np.fmax.reduce(np.abs(low + high - 2 * median)) <= MOST_ASYMMETRY * widest:
            return False
    return True
