"""Power from wind speed at 100 m, by the WIND Toolkit's curves (NREL turbine-models)."""

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.readers.wind_toolkit.air import STANDARD_DENSITY

SPEEDS = np.arange(3, 18)
# Share of rated power at each of SPEEDS, and the cut-out speed. NREL's table cuts the offshore
# curve at 23 m/s, but the Toolkit's offshore sites produce to about 26, or 25 after wake loss.
# fmt: off
CURVES = {
    "iec1": ((.0043, .0323, .0771, .1426, .2329, .3528, .5024, .6732, .8287, .9264, .9774, .9946,
              .999, .999, 1), 25),
    "iec2": ((.0052, .0423, .1031, .1909, .3127, .4731, .6693, .8554, .9641, .9942, .9994, 1,
              1, 1, 1), 25),
    "iec3": ((.0054, .053, .1351, .2508, .4033, .5952, .7849, .9178, .9796, 1, 1, 1,
              1, 1, 1), 22),
    "offshore": ((0, .0281, .074, .1373, .2266, .3443, .4908, .6623, .815, .9179, .9798, 1,
                  1, 1, 1), 25),
}
# fmt: on


def capacity_factor(
    speed: Floats, curve: str, wake_factor: float, density: Floats | None = None
) -> Floats:
    """Wakes slow the wind that the turbines see to `wake_factor` of `speed`. NaN stays NaN.

    Thin air carries the power of a slower wind, but a turbine cuts out at the real speed.
    """
    shares, cut_out = CURVES[curve]
    seen = speed * wake_factor
    felt = seen if density is None else seen * np.cbrt(density / STANDARD_DENSITY)
    return np.where(seen > cut_out, 0.0, np.interp(felt, SPEEDS, shares, left=0.0))
