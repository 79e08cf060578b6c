"""The values that a series can have. Any other is a fault, or a marker for a missing value."""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats

# As shares of capacity: a standing farm draws a little, and a rating may be passed by a little.
LEAST_WIND, MOST_WIND = -0.02, 1.2
# A statistical forecast knows no bounds, and its outer quantiles can lie far beyond them.
CENTRAL_FORECAST, OUTER_QUANTILE = (-0.1, 1.2), (-1.0, 2.0)
MOST_LOAD = 2.0  # times its usual level, which stands in for a capacity
_NINES = [float("9" * digits + end) for digits in range(3, 10) for end in ("", ".9", ".99")]


@dataclass(frozen=True)
class Limits:
    """In MW, before any rescaling."""

    least: float
    most: float
    capacity: float
    capacity_name: str = "the capacity"

    @classmethod
    def of_output(cls, capacity: float) -> "Limits":
        return cls(LEAST_WIND * capacity, MOST_WIND * capacity, capacity)

    @classmethod
    def of_load(cls, values_mw: Floats) -> "Limits":
        return cls(0.0, np.inf, MOST_LOAD * float(np.nanmedian(values_mw)), "twice the usual load")

    def is_beyond(self, values_mw: Floats, as_written: Floats) -> Bools:
        """A marker such as -999 is also caught where a large fleet's limits would allow it."""
        is_marker = np.isin(np.abs(as_written), _NINES)
        is_marker &= (values_mw < 0) | (values_mw > MOST_WIND * self.capacity)
        return np.asarray((values_mw < self.least) | (values_mw > self.most) | is_marker)

    def complaint(self, value_mw: float) -> str:
        above = f"above {self.capacity_name} of {self.capacity:g}"
        cause = "below zero" if value_mw < 0 else above
        return f"{value_mw:g} is far {cause}. Correct it, or leave it blank."
