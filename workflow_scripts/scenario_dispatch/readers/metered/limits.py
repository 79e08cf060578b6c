"""The range of values that a series can have. A value outside it is a fault."""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.forecast import MOST_LOAD

# In per unit of capacity. An idle plant draws a little power, and a plant may exceed its rating.
LEAST_OUTPUT = -0.02
MOST_OUTPUT = 1.2
# Files often mark a missing value with a number such as 999 or -9999.9.
_MARKERS = [float("9" * digits + end) for digits in range(3, 10) for end in ("", ".9", ".99")]


@dataclass(frozen=True)
class Limits:
    """All in MW as metered, before the series is rescaled to the system."""

    least: float
    most: float
    capacity: float
    capacity_name: str = "the capacity"  # for messages

    @classmethod
    def of_output(cls, capacity_mw: float) -> "Limits":
        return cls(LEAST_OUTPUT * capacity_mw, MOST_OUTPUT * capacity_mw, capacity_mw)

    @classmethod
    def of_load(cls, values_mw: Floats) -> "Limits":
        return cls(0.0, np.inf, MOST_LOAD * float(np.nanmedian(values_mw)), "twice the usual load")

    def is_out_of_range(self, values_mw: Floats, as_written: Floats) -> Bools:
        """Which values are faults. `as_written` has the same values in the file's own unit.

        A marker such as -999 is a fault even where the limits of a large fleet would allow it.
        """
        is_unlikely = (values_mw < 0) | (values_mw > MOST_OUTPUT * self.capacity)
        is_marker = is_unlikely & np.isin(np.abs(as_written), _MARKERS)
        return np.asarray((values_mw < self.least) | (values_mw > self.most) | is_marker)

    def out_of_range_message(self, value_mw: float) -> str:
        side = "below zero" if value_mw < 0 else f"above {self.capacity_name} of {self.capacity:g}"
        return f"{value_mw:g} is far {side}. Correct it, or leave it blank."
