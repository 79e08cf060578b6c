"""Finds positions in arrays of True and False."""

import numpy as np

from scenario_dispatch.common.arrays import Bools


def first_true(mask: Bools) -> int:
    """The position of the first True. There must be one."""
    return int(np.flatnonzero(mask)[0])


def runs_of_true(mask: Bools, min_length: int = 1) -> list[tuple[int, int]]:
    """The start and stop of each run of True that is at least `min_length` long."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    starts, stops = edges[::2], edges[1::2]
    is_long = stops - starts >= min_length
    return list(zip(starts[is_long].tolist(), stops[is_long].tolist(), strict=True))
