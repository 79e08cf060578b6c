"""Reads the files that pointers name into a `Series`, which records its faults and gaps."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Texts
from scenario_dispatch.data.series import (
    MAX_DAYS,
    MINUTES_PER_DAY,
    Series,
    intervals_per_step,
    side_by_side,
)
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.dates import first_message_of_each_day
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.rts_gmlc.layout import Layout
from scenario_dispatch.readers.rts_gmlc.pointers import Pointer
from scenario_dispatch.readers.rts_gmlc.series_forms import Entries, read_entries


def read_series(
    layout: Layout,
    pointers: Sequence[Pointer],
    interval_minutes: int,
    may_hold: Collection[str] = (),
) -> Series:
    """A column for each pointer, averaged to the interval, over the days that all files share.

    The series of the objects in `may_hold` may be coarser. Each value then holds for its period.
    """
    columns_by_file = _columns_by_file(layout, pointers)
    parts = []
    for path, columns in columns_by_file.items():
        names = [pointers[column].name for column in columns]
        holds = all(name in may_hold for name in names)
        parts.append(_read_file(path, names, interval_minutes, holds))
    series = side_by_side(parts, ", ".join(map(str, columns_by_file)))
    pointer_order = np.argsort(np.concatenate(list(columns_by_file.values())))
    return replace(series, values_mw=np.ascontiguousarray(series.values_mw[:, pointer_order]))


def read_peaks_mw(layout: Layout, pointers: Sequence[Pointer]) -> Floats:
    """The highest value of each pointer's series, before any averaging."""
    peaks_mw = np.zeros(len(pointers))
    for path, columns in _columns_by_file(layout, pointers).items():
        series = _read_file(path, [pointers[column].name for column in columns], None)
        peaks_mw[columns] = np.nan_to_num(series.values_mw).max(axis=0)
    return peaks_mw


def _columns_by_file(layout: Layout, pointers: Sequence[Pointer]) -> dict[Path, list[int]]:
    """Group the positions of the pointers by their file, so that each file is read once."""
    columns_by_file: dict[Path, list[int]] = {}
    for column, pointer in enumerate(pointers):
        columns_by_file.setdefault(layout.data_file(pointer), []).append(column)
    return columns_by_file


def _read_file(
    path: Path, names: Sequence[str], interval_minutes: int | None, holds: bool = False
) -> Series:
    """An `interval_minutes` of None keeps the file's own resolution."""
    entries = read_entries(path, names)
    per_day = entries.periods_per_day
    if MINUTES_PER_DAY % per_day:
        raise StudyError(
            f"{path}: its days have {per_day} periods, so a period is not a whole number of "
            "minutes. Give whole days, such as 288 periods of 5 minutes."
        )
    period_minutes = MINUTES_PER_DAY // per_day
    interval_minutes = interval_minutes or period_minutes
    step_minutes = math.gcd(period_minutes, interval_minutes) if holds else period_minutes
    steps_per_interval = intervals_per_step(str(path), step_minutes, interval_minutes)
    first_day = entries.date.min()
    day = (entries.date - first_day).astype(np.int64)
    days = int(day.max()) + 1
    if days > MAX_DAYS:
        raise StudyError(
            f"{path}: runs from {first_day} to {entries.date.max()}, and the limit is 20 years. "
            "Check its years."
        )

    # A slot is a period, counted from the start of the first day.
    slot = day * per_day + np.minimum(entries.period, per_day - 1)
    faulty_entries, faults = _find_faults(entries, names, slot, days)
    values_mw = np.full((days * per_day, len(names)), np.nan)
    values_mw[slot] = entries.values_mw
    values_mw[slot[faulty_entries]] = np.nan
    values_mw = values_mw.repeat(period_minutes // step_minutes, axis=0)
    means_mw = values_mw.reshape(-1, steps_per_interval, len(names)).mean(axis=1)
    gaps = _find_gaps(entries, slot, first_day, days)
    return Series(first_day, interval_minutes, means_mw, faults, gaps)


def _find_faults(
    entries: Entries, names: Sequence[str], slot: Ints, days: int
) -> tuple[Ints, Texts]:
    """The entries that cannot be used, and a message for the first of them on each day."""
    table = entries.table
    per_day = entries.periods_per_day
    is_past_day_end = entries.period >= per_day
    _, first_entries, slot_index = np.unique(slot, return_index=True, return_inverse=True)
    first_in_slot = first_entries[slot_index]
    is_duplicate = first_in_slot != np.arange(len(slot))
    is_bad_value = ~(entries.values_mw >= 0)
    faulty = np.flatnonzero(is_past_day_end | is_duplicate | is_bad_value.any(axis=1))

    def describe(fault: int) -> str:
        entry = faulty[fault]
        row = int(entries.row[entry])
        period = entries.period[entry] + 1
        when = f"period {period} of {entries.date[entry]}"
        if is_past_day_end[entry]:
            return table.message(row, f"{when}, but a day has {per_day}. Correct it.")
        if is_duplicate[entry]:
            first_line = table.line(int(entries.row[first_in_slot[entry]]))
            return table.message(row, f"{when} is a duplicate of row {first_line}. Delete one.")
        if entries.has_row_per_day:
            return table.bad_number_message(row, str(period))
        return table.bad_number_message(row, names[first_true(is_bad_value[entry])])

    return faulty, first_message_of_each_day(days, slot[faulty] // per_day, describe)


def _find_gaps(entries: Entries, slot: Ints, first_day: np.datetime64, days: int) -> Texts:
    """A message for the first period of each day that has no entry."""
    per_day = entries.periods_per_day
    empty_slots = np.flatnonzero(np.bincount(slot, minlength=days * per_day) == 0)

    def describe(gap: int) -> str:
        day, period = divmod(int(empty_slots[gap]), per_day)
        nearest_entry = np.argmin(np.abs(slot - empty_slots[gap]))
        line = entries.table.line(int(entries.row[nearest_entry]))
        return (
            f"{entries.table.source}, near row {line}: period {period + 1} of {first_day + day} "
            "is missing. Add it, or choose a window without that day."
        )

    return first_message_of_each_day(days, empty_slots // per_day, describe)
