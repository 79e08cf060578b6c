"""Finds for how long each value of an archive applies. Steps may lengthen with the horizon."""

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.readers.metered.steps import usual_step_seconds
from scenario_dispatch.readers.metered.zones import HOUR


def step_of_each_row(issued: Ints, time: Ints, marks_end: bool) -> Ints:
    """The rows are sorted by issue and time. The step is 0 if the archive has only one time."""
    steps = _steps(issued[::-1], -time[::-1])[::-1] if marks_end else _steps(issued, time)
    # Steps never shorten again, so a multiple of a later one in the same issue is missing rows.
    rows = np.arange(len(steps))
    for step in np.unique(steps[steps > 0]).tolist():
        later = np.minimum.accumulate(np.where(steps == step, rows, len(rows))[::-1])[::-1]
        comes_later = np.append(issued, -1)[later] == issued
        steps = np.where(comes_later & (steps % step == 0), step, steps)
    return steps


def _steps(issued: Ints, time: Ints) -> Ints:
    to_next = np.append(np.where(np.diff(issued) == 0, np.diff(time), np.nan), np.nan)
    before, earlier = _within_issue(to_next, issued, -1), _within_issue(to_next, issued, -2)
    after = _within_issue(to_next, issued, 1)
    # A longer step that comes only once is a missing row.
    is_regular = (to_next == before) | (to_next == after)
    shortest = np.fmin.reduce([to_next, before, earlier, after])
    steps = np.nan_to_num(np.where(is_regular, to_next, shortest)).astype(np.int64)

    # Hourly issues may give only some horizons, such as 6, 12 and 18. Each is then for one hour.
    for step in np.unique(steps[steps > 0]).tolist():
        has_step = steps == step
        steps[has_step] = min(usual_step_seconds(time[has_step]) or step, step)
    if not steps.all():  # an issue of one value
        steps[steps == 0] = usual_step_seconds(time)
    # A step of several hours on a local clock is an hour longer when clocks go back.
    return np.where((steps > HOUR) & (to_next == steps + HOUR), steps + HOUR, steps)


def _within_issue(values: Floats, issued: Ints, offset: int) -> Floats:
    """For each row, the value `offset` rows later, or NaN if that is of another issue."""
    other = np.arange(len(values)) + offset
    exists = (other >= 0) & (other < len(values))
    other[~exists] = 0
    return np.where(exists & (issued[other] == issued), values[other], np.nan)
