"""How far apart a file's values are, and where that changes."""

from itertools import pairwise

import numpy as np

from scenario_dispatch.common.arrays import Bools, Ints

LEAST_RUN = 12  # equal steps in a row, from which they are the file's step there, and not gaps
DAY = 86_400


def usual_step(seconds: Ints) -> int:
    steps, counts = np.unique(_steps(np.unique(seconds)), return_counts=True)
    return int(steps[counts.argmax()]) if steps.size else 0


def stretch_of_each_row(seconds: Ints, has_value: Bools, is_end: bool) -> Ints:
    """Numbered from 0 in the order of time. A new one begins wherever the step changes."""
    times = np.unique(seconds[has_value])
    steps = _steps(times)
    changes = []
    for (_, stop, step), (start, _, next_step) in pairwise(_runs(steps)):
        if step == next_step:
            continue
        # Between two runs, a step that is too short for the coarser one belongs to the finer.
        between = np.arange(stop, start)
        short = between[steps[between] < max(step, next_step)]
        if next_step < step:
            changes.append(short.min(initial=start))
        else:
            changes.append(short.max(initial=stop - 1) + 1)
    # The time at a change starts the first new interval, or ends the last old one.
    stretch = times[changes].searchsorted(seconds, side="left" if is_end else "right")
    return stretch.astype(np.int64)


def _runs(steps: Ints) -> list[tuple[int, int, int]]:
    """The start, the stop and the step of each long run of whole minutes that divide a day."""
    edges = np.flatnonzero(np.diff(steps, prepend=-1, append=-1))
    is_long = np.diff(edges) >= LEAST_RUN
    runs = zip(edges[:-1][is_long].tolist(), edges[1:][is_long].tolist(), strict=True)
    found = [(start, stop, int(steps[start])) for start, stop in runs]
    return [run for run in found if run[2] >= 60 and DAY % run[2] == 0]


def _steps(times: Ints) -> Ints:
    """Whole minutes, unless the rows come faster. Stamps may be a few seconds off."""
    apart = np.diff(times)
    return np.where(apart < 45, apart, (apart + 30) // 60 * 60)
