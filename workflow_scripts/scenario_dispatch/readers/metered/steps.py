"""Finds a file's step, which is the time between its values, and where that step changes."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from scenario_dispatch.common.arrays import Bools, Ints
from scenario_dispatch.readers.dates import most_common
from scenario_dispatch.readers.metered.zones import DAY

MIN_RUN_LENGTH = 12  # this many equal steps in a row are the file's step there, and not gaps


@dataclass(frozen=True)
class _Run:
    """Equal steps, at the positions from `start` up to `stop`."""

    start: int
    stop: int
    step_seconds: int


def usual_step_seconds(seconds: Ints) -> int:
    """The most common step between those times, or 0 if there are fewer than two."""
    steps = _rounded_steps(np.unique(seconds))
    return most_common(steps) if steps.size else 0


def stretch_of_each_row(seconds: Ints, has_value: Bools, marks_end: bool) -> Ints:
    """Number the stretches of time that each have one step, from 0, and give each row's.

    `marks_end` says that each time is the end of its interval.
    """
    times = np.unique(seconds[has_value])
    steps = _rounded_steps(times)
    changes = [
        _position_of_change(steps, before, after)
        for before, after in pairwise(_long_runs(steps))
        if before.step_seconds != after.step_seconds
    ]
    # The time at a change starts the first new interval, or ends the last old one.
    stretch = times[changes].searchsorted(seconds, side="left" if marks_end else "right")
    return stretch.astype(np.int64)


def _position_of_change(steps: Ints, before: _Run, after: _Run) -> int:
    """Between two runs, any step that is too short for the coarser run belongs to the finer."""
    between = np.arange(before.stop, after.start)
    short = between[steps[between] < max(before.step_seconds, after.step_seconds)]
    if after.step_seconds < before.step_seconds:
        return int(short[0]) if short.size else after.start
    return int(short[-1]) + 1 if short.size else before.stop


def _long_runs(steps: Ints) -> list[_Run]:
    """The long runs of a step that is a whole number of minutes and divides a day."""
    edges = np.flatnonzero(np.diff(steps, prepend=-1, append=-1))
    runs = []
    for i in np.flatnonzero(np.diff(edges) >= MIN_RUN_LENGTH):
        run = _Run(int(edges[i]), int(edges[i + 1]), int(steps[edges[i]]))
        if run.step_seconds >= 60 and DAY % run.step_seconds == 0:
            runs.append(run)
    return runs


def _rounded_steps(times: Ints) -> Ints:
    """Timestamps may be a few seconds off, so steps of about a minute or more are rounded."""
    seconds = np.diff(times)
    return np.where(seconds < 45, seconds, (seconds + 30) // 60 * 60)
