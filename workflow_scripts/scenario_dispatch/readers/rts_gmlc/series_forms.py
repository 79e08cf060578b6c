"""Reads the three forms of a time-series file into one, with an entry for each period.

A file has a row for each period of each day, a row for each day, or a row for each timestamp.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Times
from scenario_dispatch.data.series import MINUTES_PER_DAY
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.dates import DATE_COLUMNS, checked_dates, most_common
from scenario_dispatch.readers.delimited import first_lines
from scenario_dispatch.readers.files import read_text
from scenario_dispatch.readers.table import HEADER_SEARCH_LINES, Table
from scenario_dispatch.readers.text import normalised

_FORMATS = ("%Y-%m-%d %H:%M:00", "%Y-%m-%d %H:%M", "%Y-%m-%d %H:%M:00.%f", "%Y-%m-%d")


@dataclass(frozen=True)
class Entries:
    """The values of a file, in its own order. Each array has an entry for each period."""

    table: Table
    date: Times
    period: Ints  # within the day, from 0
    row: Ints  # of the table
    values_mw: Floats  # (entries, objects)
    periods_per_day: int
    has_row_per_day: bool = False


def read_entries(path: Path, names: Sequence[str]) -> Entries:
    """The series of the objects with those `names`."""
    text = read_text(path)
    head = normalised(" ".join(first_lines(text[:100_000], HEADER_SEARCH_LINES)))
    has_timestamps = "datetime" in head and "month" not in head
    table = Table(text, str(path), ["DateTime"] if has_timestamps else DATE_COLUMNS)
    if not len(table):
        raise StudyError(f"{path}: has no rows under its header. Add the series.")
    if has_timestamps:
        return _row_per_timestamp(table, names)
    if table.has("Period"):
        return _row_per_period(table, names)
    return _row_per_day(table, names)


def _row_per_period(table: Table, names: Sequence[str]) -> Entries:
    time_columns = (*DATE_COLUMNS, "Period")
    numbers = table.numbers([*time_columns, *names])
    times, values_mw = numbers[:, :4], numbers[:, 4:]
    # Periods count from 0 if most days have a period 0. A single one is a typing error.
    day_count = len(np.unique(times[:, :3] @ [10_000, 100, 1]))
    if (times[:, 3] == 0).sum() > day_count / 2:
        times[:, 3] += 1
    date, further = checked_dates(table, time_columns, times)
    period = further[:, 0]
    rows = np.arange(len(date))
    return Entries(table, date, period - 1, rows, values_mw, _usual_last_period(date, period))


def _usual_last_period(date: Times, period: Ints) -> int:
    """The number of periods in a day. One mistyped row or one short day must not decide it."""
    dates, day = np.unique(date, return_inverse=True)
    last_period = np.zeros(len(dates), np.int64)
    np.maximum.at(last_period, day, period)
    lengths, counts = np.unique(last_period, return_counts=True)
    divides_day = MINUTES_PER_DAY % lengths == 0
    _, _, usual = max(zip(divides_day, counts, lengths, strict=True))
    return int(usual)


def _row_per_day(table: Table, names: Sequence[str]) -> Entries:
    """Such a file holds one series, which every object that points to it takes."""
    periods = [heading for heading in table.header if heading.isdigit()]
    if len(periods) < 24 or periods != [str(i + 1) for i in range(len(periods))]:
        raise StudyError(
            f"{table.source}: has neither a column 'Period' nor a column for each period of the "
            "day (1, 2, 3 and so on). Add 'Period', counting from 1 each day."
        )
    numbers = table.numbers([*DATE_COLUMNS, *periods])
    date, _ = checked_dates(table, DATE_COLUMNS, numbers[:, :3])
    row, period = np.divmod(np.arange(len(date) * len(periods)), len(periods))
    values_mw = np.repeat(numbers[:, 3:].reshape(-1, 1), len(names), axis=1)
    return Entries(table, date[row], period, row, values_mw, len(periods), has_row_per_day=True)


def _row_per_timestamp(table: Table, names: Sequence[str]) -> Entries:
    time = np.empty(len(table), "datetime64[m]")
    for row, text in enumerate(table.texts("DateTime")):
        try:
            time[row] = _parse_timestamp(text)
        except ValueError:
            raise table.error(
                row,
                f"'DateTime' is {text[:40]!r}. Write it as 2020-07-08 13:05, in standard time: "
                "other orders of day and month are ambiguous.",
            ) from None
    steps_minutes = np.diff(np.unique(time)).astype(np.int64)
    step_minutes = most_common(steps_minutes) if steps_minutes.size else MINUTES_PER_DAY
    date = time.astype("datetime64[D]")
    period = (time - date).astype(np.int64) // step_minutes
    periods_per_day = max(MINUTES_PER_DAY // step_minutes, 1)
    rows = np.arange(len(date))
    return Entries(table, date, period, rows, table.numbers(names), periods_per_day)


def _parse_timestamp(text: str) -> datetime:
    for form in _FORMATS:
        with suppress(ValueError):
            return datetime.strptime(text.replace("/", "-").replace("T", " "), form)
    raise ValueError(text)
