"""A system's time-series files: a row a period, a row a day, or a row a timestamp."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Times
from scenario_dispatch.data.series import (
    MAX_DAYS,
    MINUTES_PER_DAY,
    Series,
    intervals_per_step,
    side_by_side,
)
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.clock import DATE_COLUMNS, calendar, first_of_each_day
from scenario_dispatch.readers.rts_gmlc.layout import Layout
from scenario_dispatch.readers.rts_gmlc.pointers import Pointer
from scenario_dispatch.readers.table import HEADER_SEARCH_LINES, Table, key, read_bytes
from scenario_dispatch.readers.text import decode

_TIMESTAMP = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[ T](\d\d?):(\d\d)(?::00(?:\.0*)?)?)?")


@dataclass(frozen=True)
class _Cells:
    """A file's values in long form. Each array has one entry a period."""

    day: Times
    period: Ints  # from 0
    row: Ints
    values: Floats  # (entries, objects)
    per_day: int
    is_wide: bool = False


def read_series(layout: Layout, pointers: Sequence[Pointer], interval_minutes: int) -> Series:
    """One column a pointer, averaged to the interval, over the days that all files share."""
    by_file = _by_file(layout, pointers)
    parts = [
        read_file(path, [pointers[column].name for column in columns], interval_minutes)
        for path, columns in by_file.items()
    ]
    series = side_by_side(parts, ", ".join(map(str, by_file)))
    order = np.argsort(np.concatenate(list(by_file.values())))
    return replace(series, values_mw=np.ascontiguousarray(series.values_mw[:, order]))


def read_peaks_mw(layout: Layout, pointers: Sequence[Pointer]) -> Floats:
    peaks_mw = np.zeros(len(pointers))
    for path, columns in _by_file(layout, pointers).items():
        series = read_file(path, [pointers[column].name for column in columns], None)
        peaks_mw[columns] = np.nan_to_num(series.values_mw).max(axis=0)
    return peaks_mw


def _by_file(layout: Layout, pointers: Sequence[Pointer]) -> dict[Path, list[int]]:
    by_file: dict[Path, list[int]] = {}
    for column, pointer in enumerate(pointers):
        by_file.setdefault(layout.data_file(pointer), []).append(column)
    return by_file


def read_file(path: Path, names: Sequence[str], interval_minutes: int | None) -> Series:
    """Without an interval, at the file's own."""
    text = decode(read_bytes(path))
    head = key(" ".join(text[:100_000].split("\n")[:HEADER_SEARCH_LINES]))
    stamped = "datetime" in head and "month" not in head
    table = Table(text, str(path), ["DateTime"] if stamped else DATE_COLUMNS)
    if not len(table):
        raise StudyError(f"{path}: has no rows under its header. Add the series.")
    cells = (_by_timestamp if stamped else _by_period if table.has("Period") else _by_day)(
        table, names
    )
    if MINUTES_PER_DAY % cells.per_day:
        raise StudyError(
            f"{path}: its days have {cells.per_day} periods, which is no whole number of minutes "
            "each. Give whole days, such as 288 periods of 5 minutes."
        )
    interval_minutes = interval_minutes or MINUTES_PER_DAY // cells.per_day
    step = intervals_per_step(str(path), MINUTES_PER_DAY // cells.per_day, interval_minutes)
    first_day = cells.day.min()
    day = (cells.day - first_day).astype(np.int64)
    if (days := int(day.max()) + 1) > MAX_DAYS:
        raise StudyError(
            f"{path}: runs from {first_day} to {cells.day.max()}, and the limit is 20 years. "
            "Check its years."
        )

    beyond = cells.period >= cells.per_day
    slot = day * cells.per_day + np.minimum(cells.period, cells.per_day - 1)
    _, first_entry, inverse = np.unique(slot, return_index=True, return_inverse=True)
    twin = first_entry[inverse]
    bad = np.flatnonzero(beyond | (twin != np.arange(len(slot))) | ~(cells.values >= 0).all(axis=1))

    def fault(i: int) -> str:
        entry, row = bad[i], int(cells.row[bad[i]])
        when = f"period {cells.period[entry] + 1} of {cells.day[entry]}"
        if beyond[entry]:
            return str(table.error(row, f"{when}, but a day has {cells.per_day}. Correct it."))
        if twin[entry] != entry:
            first = table.line(int(cells.row[twin[entry]]))
            return str(table.error(row, f"{when} is a duplicate of row {first}. Delete one."))
        name = names[int(np.argmin(cells.values[entry] >= 0))]
        return table.complaint(row, str(cells.period[entry] + 1) if cells.is_wide else name)

    values = np.full((days * cells.per_day, len(names)), np.nan)
    values[slot] = cells.values
    values[slot[bad]] = np.nan
    absent = np.flatnonzero(np.bincount(slot, minlength=len(values)) == 0)

    def gap(i: int) -> str:
        index, period = divmod(int(absent[i]), cells.per_day)
        before = table.line(int(cells.row[np.argmin(np.abs(slot - absent[i]))]))
        return (
            f"{path}, near row {before}: period {period + 1} of {first_day + index} is missing. "
            "Add it, or choose a window without that day."
        )

    return Series(
        first_day,
        interval_minutes,
        values.reshape(-1, step, len(names)).mean(axis=1),
        first_of_each_day(days, day[bad], fault),
        first_of_each_day(days, absent // cells.per_day, gap),
    )


def _by_period(table: Table, names: Sequence[str]) -> _Cells:
    columns = (*DATE_COLUMNS, "Period")
    numbers = table.numbers([*columns, *names])
    dates = len(np.unique(numbers[:, :3] @ [10_000, 100, 1]))
    if 2 * (numbers[:, 3] == 0).sum() > dates:  # it counts from 0, and not in one stray row
        numbers[:, 3] += 1
    day, rest = calendar(table, columns, numbers[:, :4])
    # The usual last period, so that one mistyped row or a cut day does not set the clock.
    days, index = np.unique(day, return_inverse=True)
    last = np.zeros(len(days), np.int64)
    np.maximum.at(last, index, rest[:, 0])
    lengths, counts = np.unique(last, return_counts=True)
    usual = max(zip(MINUTES_PER_DAY % lengths == 0, counts, lengths, strict=True))[2]
    return _Cells(day, rest[:, 0] - 1, np.arange(len(day)), numbers[:, 4:], int(usual))


def _by_day(table: Table, names: Sequence[str]) -> _Cells:
    periods = [name for name in table.header if name.isdigit()]
    if len(periods) < 24 or periods != [str(i + 1) for i in range(len(periods))]:
        raise StudyError(
            f"{table.source}: has neither a column 'Period' nor a column for each period of the "
            "day (1, 2, 3 and so on). Add 'Period', counting from 1 each day."
        )
    numbers = table.numbers([*DATE_COLUMNS, *periods])
    day, _ = calendar(table, DATE_COLUMNS, numbers[:, :3])
    row, period = np.divmod(np.arange(len(day) * len(periods)), len(periods))
    values = np.repeat(numbers[:, 3:].reshape(-1, 1), len(names), axis=1)
    return _Cells(day[row], period, row, values, len(periods), is_wide=True)


def _by_timestamp(table: Table, names: Sequence[str]) -> _Cells:
    time = np.empty(len(table), "datetime64[m]")
    for row, text in enumerate(table.texts("DateTime")):
        match = _TIMESTAMP.fullmatch(text)
        parts = map(int, match.groups("0")) if match else (0,) * 5
        try:
            time[row] = np.datetime64("{:04}-{:02}-{:02}T{:02}:{:02}".format(*parts))
        except ValueError:
            raise table.error(
                row,
                f"'DateTime' is {text[:40]!r}. Write it as 2020-07-08 13:05, in standard time: "
                "other orders of day and month are ambiguous.",
            ) from None
    day = time.astype("datetime64[D]")
    steps, counts = np.unique(np.diff(np.unique(time)).astype(np.int64), return_counts=True)
    step = int(steps[counts.argmax()]) if steps.size else MINUTES_PER_DAY
    period = (time - day).astype(np.int64) // step
    per_day = max(MINUTES_PER_DAY // step, 1)
    return _Cells(day, period, np.arange(len(day)), table.numbers(names), per_day)
