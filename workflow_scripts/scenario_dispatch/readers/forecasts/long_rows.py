"""Joins the rows of one time, in a table that has a row for each probability or member."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Ints
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.forecasts.layouts import Key, describe
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.metered.cells import Cell, text_of
from scenario_dispatch.readers.metered.coded import Coded
from scenario_dispatch.readers.metered.sheet_rows import SheetRows
from scenario_dispatch.readers.numbers import parse_ungrouped
from scenario_dispatch.readers.text import clean_name


@dataclass(frozen=True)
class Joined:
    rows: SheetRows  # with a column of values for each key
    keys: list[Key]
    lines: Ints  # (rows, keys) the row of the file that each value is from


def join_rows(rows: SheetRows, key_column: int, has_members: bool) -> Joined:
    """A time that the table gives twice stays two rows, as with a column for each key."""
    source, lines = rows.timestamps.source, rows.timestamps.lines
    keys, key = _keys(rows.labels[key_column], has_members, source, lines)
    target, count = _target_rows(rows, key, keys)

    values = np.full((count, len(keys)), np.nan)
    is_used = target >= 0
    used = slice(None) if is_used.all() else np.flatnonzero(is_used)
    values[target[used], key[used]] = rows.values[used, 0]
    first_rows = np.full(count, len(target))
    np.minimum.at(first_rows, target[used], np.arange(len(target))[used])
    # A value that is absent is named by the first row of its time.
    line_of_value = np.repeat(lines[first_rows, None], len(keys), axis=1)
    line_of_value[target[used], key[used]] = lines[used]

    unreadable: list[dict[int, str]] = [{} for _ in keys]
    for row in np.flatnonzero(np.isin(lines, list(rows.unreadable[0]))):
        unreadable[key[row]][int(lines[row])] = rows.unreadable[0][lines[row]]
    joined = replace(rows.select(first_rows), values=values, unreadable=unreadable)
    return Joined(joined, keys, line_of_value)


def _keys(labels: Coded, has_members: bool, source: str, lines: Ints) -> tuple[list[Key], Ints]:
    """The distinct probabilities or members, and each row's index among them."""
    of_cell: list[Key] = []
    for i, cell in enumerate(labels.cells):
        key = clean_name(text_of(cell)) if has_members else _probability(cell)
        if not key:
            cause = "names no member. Fill it in, or delete the row."
            if not has_members:
                cause = (
                    f"has the probability {text_of(cell)[:40]!r}, which is not a number between 0 "
                    "and 1. Write 10% as 0.1, and delete any row for a minimum, maximum or mean."
                )
            raise StudyError(f"{source}, row {lines[first_true(labels.index == i)]}: {cause}")
        of_cell.append(key)
    keys = list(dict.fromkeys(of_cell))
    index = {key: i for i, key in enumerate(keys)}
    return keys, np.asarray(np.array([index[key] for key in of_cell], np.intc)[labels.index])


def _probability(cell: Cell) -> float | None:
    text = text_of(cell)
    number = parse_ungrouped(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    # Rounding joins 0.15 with 0.15000000000000002, and with its value in single precision.
    return round(number, 7) if 0 < number < 1 else None


def _target_rows(rows: SheetRows, key: Ints, keys: list[Key]) -> tuple[Ints, int]:
    """For each row, the joined row that it goes into, or -1 for a mere copy. Also their count."""
    time, times = pd.factorize(rows.time_codes())
    place = time * len(keys)
    place += key
    repeated = np.flatnonzero((np.bincount(place) > 1)[place])
    if not repeated.size:
        return time, len(times)

    table = pd.DataFrame(
        {"time": time[repeated], "key": key[repeated], "value": rows.values[repeated, 0]}, repeated
    )
    table["turn"] = table.groupby(["time", "key"]).cumcount()
    table["first"] = table.index.to_series().groupby([table.time, table.key]).transform("first")
    again = table[table.turn > 0]
    # A time whose every key comes again may be the second autumn hour, or another series.
    is_whole = again.groupby(["time", "turn"]).key.transform("size") == len(keys)
    strays = again[~is_whole]
    is_same = np.isclose(strays.value, rows.values[strays["first"], 0], 1e-6, 0, equal_nan=True)
    if not is_same.all():
        row, first = strays.index[~is_same][0], strays["first"][~is_same].iloc[0]
        lines = rows.timestamps.lines
        raise StudyError(
            f"{rows.timestamps.source}, row {lines[row]}: gives {rows.values[row, 0]:g} for "
            f"{describe(keys[key[row]])}, but row {lines[first]} gives {rows.values[first, 0]:g} "
            f"for the same {'issue and ' if rows.issued or rows.horizon else ''}time. Delete one "
            "of the two."
        )

    turn = np.zeros(len(time), np.int64)
    turn[again.index] = again.turn.where(is_whole, 0)
    target, targets = pd.factorize(time + turn * len(times))
    target[strays.index] = -1
    return target, len(targets)
