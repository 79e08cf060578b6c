"""Reads a sheet's rows into arrays. There may be millions, so a cell that recurs is parsed once."""

import logging
import re
from array import array
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.metered.blocks import CELL_COUNT, blocks
from scenario_dispatch.readers.metered.cells import Cell, Sheet, text_of, to_cell
from scenario_dispatch.readers.metered.layout import Layout
from scenario_dispatch.readers.metered.stamps import Stamp
from scenario_dispatch.readers.metered.timestamps import TIME_OF_DAY, Timestamps, clock_of
from scenario_dispatch.readers.text import clean_name, normalised

log = logging.getLogger(__name__)
DateAndClock = tuple[str, str]


@dataclass(frozen=True)
class Labels:
    """A column in which cells recur. Each row has an index into the distinct `cells`."""

    cells: list[Any]
    index: Ints

    def select(self, rows: Ints) -> "Labels":
        return Labels(self.cells, self.index[rows])

    def where(self, is_wanted: Sequence[bool]) -> Bools:
        """Mark the rows whose cell is wanted. `is_wanted` has an entry for each distinct cell."""
        return np.asarray(np.array(is_wanted, bool)[self.index])


@dataclass(frozen=True)
class SheetRows:
    timestamps: Timestamps  # with a horizon, those of the issue
    issued: Timestamps | None
    values: Floats  # (rows, columns) in the file's unit; NaN where blank or unreadable
    unreadable: list[dict[int, str]]  # for each column, by line: cells with digits but no number
    labels: dict[int, Labels]  # by position
    horizon: Labels | None

    def select(self, rows: Ints) -> "SheetRows":
        return SheetRows(
            timestamps=self.timestamps.select(rows),
            issued=self.issued.select(rows) if self.issued else None,
            values=self.values[rows],
            unreadable=self.unreadable,
            labels={position: one.select(rows) for position, one in self.labels.items()},
            horizon=self.horizon.select(rows) if self.horizon else None,
        )

    def time_codes(self) -> Ints:
        """A number for each row, which it shares with the rows of the same time and issue."""
        codes = np.zeros(len(self.values), np.int64)
        for timestamps in filter(None, (self.timestamps, self.issued)):
            codes = combined(codes, timestamps.date_index, len(timestamps.dates))
            codes = combined(codes, timestamps.clock_index, len(timestamps.clocks))
        if self.horizon:
            codes = combined(codes, self.horizon.index, len(self.horizon.cells))
        return codes

    def has_many_conflicts(self) -> bool:
        """Whether many times have several values, as with a row for each fuel."""
        has_value = np.isfinite(self.values[:, 0])
        time = self.time_codes()[has_value]
        order = time.argsort(kind="stable")
        is_same_time = np.diff(time[order]) == 0
        conflicts = (is_same_time & (np.diff(self.values[has_value, 0][order]) != 0)).sum()
        return bool(conflicts > max((~is_same_time).sum() / 10, 12))


def combined(codes: Ints, index: Ints, count: int) -> Ints:
    """A number for each distinct pair of a code and an index, which is below `count`."""
    if codes.max(initial=0) > np.iinfo(np.int64).max // (2 * max(count, 1)):
        codes, _ = pd.factorize(codes)
    codes = codes * count
    codes += index
    return codes


@lru_cache(maxsize=4096)
def comparable(cell: Cell) -> str:
    return normalised(clean_name(text_of(cell)))


def read_rows(
    sheet: Sheet,
    layout: Layout,
    filters: Mapping[int, str],
    number_columns: Sequence[int],
    label_columns: Sequence[int],
) -> SheetRows:
    """`filters` gives by position the value that a row must have to be read."""
    extra = (layout.repeat_flag_column, layout.horizon_column)
    label_columns = [*label_columns, *(position for position in extra if position is not None)]
    reader = _RowReader(sheet, layout, number_columns, label_columns)
    text_columns = {*layout.time_columns, *label_columns, *filters}
    columns = {*text_columns, *number_columns}
    for block in blocks(sheet, layout, columns, columns - text_columns):
        for position, wanted in filters.items():
            labels = _distinct(block[position])
            block = block[labels.where([comparable(cell) == wanted for cell in labels.cells])]
        reader.add(block)
    return reader.rows()


class _Coder:
    """Collects a column block by block, as an index into its distinct cells."""

    def __init__(self) -> None:
        self._index_of_cell: dict[Any, int] = {}
        self._index = array("i")

    def add(self, cells: Sequence[Any], index: Ints) -> None:
        """Only the `cells` that `index` refers to are kept."""
        known = self._index_of_cell
        used = pd.unique(index)
        codes = np.zeros(len(cells), np.intc)
        codes[used] = [known.setdefault(cells[i], len(known)) for i in used.tolist()]
        self._index.frombytes(codes[index].tobytes())

    def labels(self) -> Labels:
        index: Any = np.frombuffer(self._index, np.intc)
        return Labels(list(self._index_of_cell), index)


class _StampReader:
    """Collects one of a sheet's times."""

    def __init__(self, layout: Layout, stamp: Stamp) -> None:
        self.stamp = stamp
        self._date_and_clock = lru_cache(maxsize=2**16)(partial(_date_and_clock, layout, stamp))
        self._dates = _Coder()
        self._clocks = _Coder()

    def parse(self, block: pd.DataFrame) -> Labels:
        """Each cell of the result is a date and a time of day, or None if the row has no date."""
        columns = [_distinct(block[position]) for position in self.stamp.columns]
        codes = np.zeros(len(block), np.int64)
        for column in columns:
            codes = combined(codes, column.index, len(column.cells))
        _, rows, index = np.unique(codes, return_index=True, return_inverse=True)
        cells = [[column.cells[i] for i in column.index[rows].tolist()] for column in columns]
        return Labels(list(map(self._date_and_clock, *cells)), index)

    def add(self, parsed: Labels, is_kept: Bools) -> None:
        index = parsed.index[is_kept]
        self._dates.add([pair and pair[0] for pair in parsed.cells], index)
        self._clocks.add([pair and pair[1] for pair in parsed.cells], index)

    def timestamps(self, sheet: Sheet, lines: Ints) -> Timestamps:
        dates, clocks = self._dates.labels(), self._clocks.labels()
        counts_hours = self.stamp.counts_hours or sheet.counts_hours
        return Timestamps(
            sheet.source, lines, dates.cells, dates.index, clocks.cells, clocks.index, counts_hours
        )


class _RowReader:
    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        number_columns: Sequence[int],
        label_columns: Sequence[int],
    ) -> None:
        self._sheet = sheet
        self._layout = layout
        self._number_columns = number_columns
        self._number = lru_cache(maxsize=2**16)(sheet.number)
        self._time = _StampReader(layout, layout.time)
        has_two_times = layout.issue is not None and layout.issue is not layout.time
        self._issue = _StampReader(layout, layout.issue) if layout.issue and has_two_times else None
        self._labels = {position: _Coder() for position in label_columns}
        self._lines = array("i")
        self._values = array("d")
        self._unreadable: list[dict[int, str]] = [{} for _ in number_columns]
        self._undated_lines: list[int] = []

    def add(self, block: pd.DataFrame) -> None:
        lines = block.index.to_numpy(np.intc)
        values = np.column_stack(
            [
                self._numbers(block[position], unreadable)
                for position, unreadable in zip(self._number_columns, self._unreadable, strict=True)
            ]
        )
        has_value = ~np.isnan(values).all(axis=1)

        time = self._time.parse(block)
        is_kept = time.where([pair is not None for pair in time.cells])
        self._skip_undated(block, has_value & ~is_kept)
        self._require_no_extra_cells(block, is_kept)
        if self._issue:
            issue = self._issue.parse(block)
            has_issue = issue.where([pair is not None for pair in issue.cells])
            self._require_issue(block, self._issue.stamp, is_kept & has_value & ~has_issue)
            is_kept &= has_issue
            self._issue.add(issue, is_kept)

        self._time.add(time, is_kept)
        for position, coder in self._labels.items():
            labels = _distinct(block[position])
            coder.add(labels.cells, labels.index[is_kept])
        self._lines.frombytes(lines[is_kept].tobytes())
        self._values.frombytes(values[is_kept].tobytes())

    def rows(self) -> SheetRows:
        if undated := self._undated_lines:
            log.warning(
                f"{self._sheet.source}, row {undated[0]}: has a value but no date, and is skipped "
                f"({len(undated)} such rows in all)."
            )
        lines: Any = np.frombuffer(self._lines, np.intc)
        labels = {position: coder.labels() for position, coder in self._labels.items()}
        horizon_column = self._layout.horizon_column
        return SheetRows(
            timestamps=self._time.timestamps(self._sheet, lines),
            issued=self._issue.timestamps(self._sheet, lines) if self._issue else None,
            values=np.frombuffer(self._values).reshape(-1, len(self._number_columns)),
            unreadable=self._unreadable,
            labels=labels,
            horizon=None if horizon_column is None else labels[horizon_column],
        )

    def _numbers(self, column: pd.Series, unreadable: dict[int, str]) -> Floats:
        """Parse a column, and add its cells that hold digits but no number to `unreadable`."""
        if pd.api.types.is_float_dtype(column) or pd.api.types.is_integer_dtype(column):
            return np.asarray(column.to_numpy(float, na_value=np.nan))
        labels = _distinct(column)
        numbers = np.array([self._number(cell) for cell in labels.cells], float)
        is_bad = np.zeros(len(numbers), bool)
        for i in np.flatnonzero(np.isnan(numbers)):
            is_bad[i] = self._is_unreadable(text_of(labels.cells[i]))
        for row in np.flatnonzero(is_bad[labels.index]):
            unreadable[int(column.index[row])] = text_of(labels.cells[labels.index[row]])
        return np.asarray(numbers[labels.index])

    def _is_unreadable(self, text: str) -> bool:
        """Whether a cell without a value was meant as a number. If not, it counts as blank."""
        has_digit = re.match(r"[^#]*\d", text) is not None  # as #DIV/0! has not
        # Where downloads were joined, a row may repeat the headings after its timestamp.
        return has_digit and not self._layout.header.has(text)

    def _skip_undated(self, block: pd.DataFrame, is_undated: Bools) -> None:
        """A row such as a total is skipped. One whose date is mistyped is an error."""
        for line, value in block[self._time.stamp.date_column][is_undated].items():
            text = text_of(_as_cell(value))
            if text[:1].isdigit():
                raise StudyError(
                    f"{self._sheet.source}, row {line}: {text[:40]!r} is not a date and time. "
                    "Write it as in the other rows, or delete the row."
                )
            self._undated_lines.append(line)

    def _require_no_extra_cells(self, block: pd.DataFrame, is_kept: Bools) -> None:
        if CELL_COUNT not in block:
            return
        counts = block[CELL_COUNT].to_numpy(int) * is_kept
        if counts.any():
            row = first_true(counts > 0)
            raise StudyError(
                f"{self._sheet.source}, row {block.index[row]}: has {counts[row]} cells, and the "
                f"table has {self._layout.width} columns. Put quotes around any number that "
                "contains a comma."
            )

    def _require_issue(self, block: pd.DataFrame, stamp: Stamp, lacks_issue: Bools) -> None:
        if lacks_issue.any():
            row = first_true(lacks_issue)
            text = text_of(_as_cell(block[stamp.date_column].iloc[row]))
            raise StudyError(
                f"{self._sheet.source}, row {block.index[row]}: {stamp.name} is {text[:40]!r}, "
                "which is not a time of issue. Write it as in the other rows, or delete the row."
            )


def _distinct(column: pd.Series) -> Labels:
    index, values = pd.factorize(column, use_na_sentinel=False)
    return Labels([_as_cell(value) for value in values.tolist()], index)


def _as_cell(value: Any) -> Cell:
    if isinstance(value, str):
        return value
    return "" if pd.isna(value) else to_cell(value)


def _date_and_clock(layout: Layout, stamp: Stamp, date: Cell, *others: Cell) -> DateAndClock | None:
    """The texts of a date and a time of day, from the cells of a stamp's columns."""
    timestamp = layout.timestamp(date)
    if timestamp is None:
        return None
    if stamp.time_column is None:
        clock = clock_of(timestamp)
    else:
        clock = _separate_clock(text_of(others[0]), stamp.counts_hours)
    if stamp.zone_column is not None:
        clock = f"{clock or '0:00'} {text_of(others[-1])}".strip()
    return timestamp["date"], clock


def _separate_clock(text: str, counts_hours: bool) -> str:
    """The time of day from a column of its own. A bad one is refused when it is parsed."""
    if counts_hours:
        text = re.sub(r"[.,]0+$", "", text) + ":00"
    if match := TIME_OF_DAY.fullmatch(text):
        return clock_of(match)
    return text or "?"  # an empty text would mean midnight
