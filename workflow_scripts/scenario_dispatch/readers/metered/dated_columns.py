"""Describes each of a sheet's columns of dates from its first rows, so that one can be chosen."""

import re
from contextlib import suppress

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cells import cell_at
from scenario_dispatch.readers.metered.coded import Coded
from scenario_dispatch.readers.metered.date_formats import DAY_FIRST, MONTH_FIRST
from scenario_dispatch.readers.metered.head import Head
from scenario_dispatch.readers.metered.labels import words_of
from scenario_dispatch.readers.metered.patterns import clock_of
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.time_columns import TimeColumn, means_issue_time
from scenario_dispatch.readers.metered.timestamps import Timestamps

_TIME_HEADING = re.compile(r"\b(date|time)(time|stamp)?$|^(valid|target)$")
_MIDNIGHT = re.compile(r"[0:.]* ?(Z|UTC|\+00:?00)?")


def dated_columns(head: Head, settings: FileSettings) -> list[TimeColumn]:
    further = _further_numeric_dates(head, settings) if head.has_numeric_dates else []
    return [_describe(head, position) for position in (*head.date_columns, *further)]


def _further_numeric_dates(head: Head, settings: FileSettings) -> list[int]:
    """After the first column, numbers are dates only if a heading or a setting says so."""
    header, others = head.header, range(1, head.width)
    named = [i for i in others if _TIME_HEADING.search(words_of(header.at(i)))]
    for column in (settings.time, settings.issued):
        if column:
            named += header.matches(column, others, head.width)
    if settings.is_forecast:
        named += [i for i in others if means_issue_time(header.at(i))]
    return [
        i for i in sorted(set(named)) if all(head.has_timestamp(row, i) for row in head.sample[:3])
    ]


def _describe(head: Head, position: int) -> TimeColumn:
    matches = {}
    for row, cells in enumerate(head.sample):
        if match := head.timestamp(cell_at(cells, position)):
            matches[row] = match
    clocks = [clock_of(match) for match in matches.values()]
    seconds = np.full(len(head.sample), np.nan)
    if matches:
        dates = [match["date"] for match in matches.values()]
        seconds[list(matches)] = _rough_seconds(dates, clocks)
    return TimeColumn(
        position=position,
        heading=head.header.at(position),
        seconds=seconds,
        has_time_of_day=not all(map(_MIDNIGHT.fullmatch, clocks)),
        has_clock=any(clocks),
        has_offset=any(re.search(r"[+Z-]|UTC", clock) for clock in clocks),
    )


def _rough_seconds(dates: list[str], clocks: list[str]) -> Floats:
    """Times that are good enough to compare two columns, or NaN.

    Errors are ignored here, and are raised when the whole column is read.
    """
    index = np.arange(len(dates))
    timestamps = Timestamps("", index, Coded(dates, index), Coded(clocks, index))
    for guess in (DAY_FIRST, MONTH_FIRST):
        with suppress(StudyError):
            local_seconds = timestamps.local_seconds(timestamps.date_order() or guess)
            return np.asarray(local_seconds - np.nan_to_num(timestamps.offset_seconds), float)
    return np.full(len(dates), np.nan)
