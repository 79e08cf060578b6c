"""Converts wind speed at 100 m to power, by the WIND Toolkit's curves (NREL turbine-models)."""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.readers.wind_toolkit.air import STANDARD_DENSITY_KG_PER_M3

SPEEDS_M_PER_S = np.arange(3, 18)


@dataclass(frozen=True)
class PowerCurve:
    output_pu: tuple[float, ...]  # of rated power, at each of SPEEDS_M_PER_S
    cut_out_m_per_s: float


# NREL's table has the offshore curve cut out at 23 m/s. But the Toolkit's offshore sites produce
# up to about 26 m/s, which is 25 m/s after the wake loss.
# fmt: off
CURVES = {
    "iec1": PowerCurve((.0043, .0323, .0771, .1426, .2329, .3528, .5024, .6732, .8287, .9264,
                        .9774, .9946, .999, .999, 1), 25),
    "iec2": PowerCurve((.0052, .0423, .1031, .1909, .3127, .4731, .6693, .8554, .9641, .9942,
                        .9994, 1, 1, 1, 1), 25),
    "iec3": PowerCurve((.0054, .053, .1351, .2508, .4033, .5952, .7849, .9178, .9796, 1,
                        1, 1, 1, 1, 1), 22),
    "offshore": PowerCurve((0, .0281, .074, .1373, .2266, .3443, .4908, .6623, .815, .9179,
                            .9798, 1, 1, 1, 1), 25),
}
# fmt: on


def capacity_factor(
    speed_m_per_s: Floats,
    curve_name: str,
    wake_factor: float,
    density_kg_per_m3: Floats | None = None,
) -> Floats:
    """The output in per unit at each speed. NaN stays NaN.

    Wakes slow the wind at the turbines to `wake_factor` times that speed. Thin air gives the power
    of a slower wind, but a turbine cuts out at the real speed.
    """
    curve = CURVES[curve_name]
    at_turbine = speed_m_per_s * wake_factor
    equivalent = at_turbine
    if density_kg_per_m3 is not None:
        equivalent = at_turbine * np.cbrt(density_kg_per_m3 / STANDARD_DENSITY_KG_PER_M3)
    output_pu = np.interp(equivalent, SPEEDS_M_PER_S, curve.output_pu, left=0.0)
    return np.where(at_turbine > curve.cut_out_m_per_s, 0.0, output_pu)
