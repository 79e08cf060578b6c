"""Limits that a unit can follow at its ramp rate."""

import numpy as np

from scenario_dispatch.common.arrays import Floats


def highest_path_below(limit_mw: Floats, ramp_mw: Floats) -> Floats:
    """The highest output, (intervals, units), that is within both `limit_mw` and the ramp rate."""
    path_mw = limit_mw.copy()
    for t in range(1, len(path_mw)):
        path_mw[t] = np.minimum(path_mw[t], path_mw[t - 1] + ramp_mw)
    for t in reversed(range(len(path_mw) - 1)):
        path_mw[t] = np.minimum(path_mw[t], path_mw[t + 1] + ramp_mw)
    return path_mw
