"""Finds the rows whose value cannot be used. Such a fault stops only a study that uses its day."""

import logging

import numpy as np

from scenario_dispatch.common.arrays import Texts
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.dates import first_message_of_each_day
from scenario_dispatch.readers.metered.clock import format_time
from scenario_dispatch.readers.metered.limits import Limits
from scenario_dispatch.readers.metered.timeline import Timeline

log = logging.getLogger(__name__)


class ManyConflicts(StudyError):
    """The files have several values for many times, so they hold more than one series."""


def find_faults(timeline: Timeline, limits: Limits) -> dict[int, str]:
    """A message for each faulty row."""
    causes = _conflicting(timeline) | _unreadable(timeline) | _out_of_range(timeline, limits)
    return {row: f"{timeline.where(row)}: {cause}" for row, cause in causes.items()}


def faults_by_day(timeline: Timeline, faults: dict[int, str]) -> Texts:
    """The message of each day's first fault. The first of all is logged as a warning too."""
    rows = sorted(faults, key=lambda row: timeline.slot[row])
    day_of_fault = timeline.slot[rows] // timeline.slots_per_day
    by_day = first_message_of_each_day(timeline.days, day_of_fault, lambda i: faults[rows[i]])
    if rows:
        log.warning(
            f"{faults[rows[0]]} Until the faults are corrected, no window or fit can use "
            f"{(by_day != '').sum()} of the days."
        )
    return by_day


def unreadable_message(text: str) -> str:
    return (
        f"{text[:40]!r} is not a plain number. "
        "Write it with a decimal point, no thousands separator and no unit."
    )


def _conflicting(timeline: Timeline) -> dict[int, str]:
    """The rows that give a second value for a time."""
    first_rows, second_rows = timeline.conflicts
    # The hour that is repeated in autumn does have two values.
    is_fault = ~timeline.is_ambiguous[first_rows] & ~timeline.is_ambiguous[second_rows]
    pairs = list(zip(first_rows[is_fault].tolist(), second_rows[is_fault].tolist(), strict=True))

    def describe(first: int, second: int) -> str:
        return (
            f"gives {timeline.values_mw[second]:g} for {format_time(timeline.seconds[second])} in "
            f"standard time, but {timeline.where(first)} gives {timeline.values_mw[first]:g}."
        )

    if len(pairs) > max(len(timeline.rows_with_value) / 10, 24):
        first, second = pairs[0]
        raise ManyConflicts(
            f"{timeline.where(second)}: {describe(first, second)} Many rows conflict like this, "
            "so the files hold more than one quantity. Give only one, or choose it with `where`."
        )
    return {second: f"{describe(first, second)} Delete one of the two." for first, second in pairs}


def _unreadable(timeline: Timeline) -> dict[int, str]:
    """The rows whose cell holds digits, but is not a number."""
    causes = {}
    first_row = 0
    for part in timeline.parts:
        for row in np.flatnonzero(np.isin(part.lines, list(part.unreadable))).tolist():
            causes[first_row + row] = unreadable_message(part.unreadable[part.lines[row]])
        first_row += len(part.lines)
    return causes


def _out_of_range(timeline: Timeline, limits: Limits) -> dict[int, str]:
    as_written = np.concatenate([part.values for part in timeline.parts])
    rows = np.flatnonzero(limits.is_out_of_range(timeline.values_mw, as_written)).tolist()
    return {row: limits.out_of_range_message(timeline.values_mw[row]) for row in rows}
