"""Fills the short gaps in a metered series, and describes the gaps that remain."""

import math
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts
from scenario_dispatch.data.reading_notes import Note
from scenario_dispatch.readers.masks import runs_of_true
from scenario_dispatch.readers.metered.clock import format_time
from scenario_dispatch.readers.metered.timeline import Timeline

MAX_HELD_MINUTES = 60


@dataclass(frozen=True)
class FilledGaps:
    values_mw: Floats  # (slots,)
    is_held: Bools  # (slots,) filled with the last value before the gap
    remaining: Texts  # (days,) a message about a gap that remains on that day, or ""
    notes: list[Note]


def fill_gaps(
    timeline: Timeline, values_mw: Floats, is_faulty: Bools, max_held_minutes: int
) -> FilledGaps:
    """Hold the last value through each gap of up to `max_held_minutes`. Faults are not filled."""
    values_mw = values_mw.copy()
    is_held = np.zeros(timeline.slot_count, bool)
    remaining = [""] * timeline.days
    notes = []
    for start, stop in runs_of_true(np.isnan(values_mw) & ~is_faulty):
        follows_value = start > 0 and not is_faulty[start - 1]
        is_short = (stop - start) * timeline.slot_minutes <= max_held_minutes
        if follows_value and is_short and stop < timeline.slot_count:
            values_mw[start:stop] = values_mw[start - 1]
            is_held[start:stop] = True
            notes.append(timeline.note("gap held", start, stop))
        else:
            notes.append(timeline.note("gap", start, stop))
            message = _gap_message(timeline, start, stop)
            first_day = start // timeline.slots_per_day
            last_day = (stop - 1) // timeline.slots_per_day
            for day in range(first_day, last_day + 1):
                remaining[day] = message

    # Where a gap comes from rows whose step is too long, the message says so instead.
    for day, row in _first_coarse_row_by_day(timeline).items():
        if remaining[day]:
            remaining[day] = _coarse_step_message(timeline, row)
    return FilledGaps(values_mw, is_held, np.array(remaining), notes)


def _gap_message(timeline: Timeline, start: int, stop: int) -> str:
    return (
        f"{timeline.where(timeline.row_at(start))}: there is no value from "
        f"{timeline.time_of(start)} to {timeline.time_of(stop)} in standard time. A gap is filled "
        f"only if it lies between two values and lasts up to {MAX_HELD_MINUTES} minutes."
    )


def _first_coarse_row_by_day(timeline: Timeline) -> dict[int, int]:
    rows = np.flatnonzero(timeline.is_too_coarse)
    days, first = np.unique(timeline.slot[rows] // timeline.slots_per_day, return_index=True)
    return dict(zip(days.tolist(), rows[first].tolist(), strict=True))


def _coarse_step_message(timeline: Timeline, coarse_row: int) -> str:
    """Name the nearest row that has a usable step, because the step changes there."""
    seconds = timeline.seconds
    fine_rows = np.flatnonzero(~timeline.is_too_coarse & np.isfinite(timeline.values_mw))
    fine_row = int(fine_rows[np.abs(seconds[fine_rows] - seconds[coarse_row]).argmin()])
    coarse_minutes = timeline.part_of(coarse_row).step_minutes
    fine_minutes = max(timeline.part_of(fine_row).step_minutes, 1)
    side = "before" if seconds[coarse_row] < seconds[fine_row] else "after"
    return (
        f"{timeline.where(fine_row)}: the step changes at {format_time(seconds[fine_row])} in "
        f"standard time. The values {side} that are {coarse_minutes} minutes apart, not "
        f"{fine_minutes}, and the study dispatches every {timeline.interval_minutes}. Set "
        f"`interval_minutes: {math.lcm(coarse_minutes, timeline.slot_minutes)}` to use both parts."
    )
