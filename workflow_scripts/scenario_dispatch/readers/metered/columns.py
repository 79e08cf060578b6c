"""Reads the wanted column of a sheet, in the rows that the setting `where` selects."""

import logging
import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from scenario_dispatch.common.arrays import Floats, Texts
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cells import (
    Cell,
    Cells,
    Row,
    Sheet,
    cell_at,
    text_at,
    text_of,
)
from scenario_dispatch.readers.metered.data_rows import data_rows
from scenario_dispatch.readers.metered.day_rows import with_row_per_time
from scenario_dispatch.readers.metered.header import Column
from scenario_dispatch.readers.metered.labels import units_in
from scenario_dispatch.readers.metered.layout import Layout, NotInSheet, not_one_column
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.time_columns import column_name
from scenario_dispatch.readers.metered.timestamps import TIME_OF_DAY, Timestamps, clock_of
from scenario_dispatch.readers.text import clean_name, normalised

log = logging.getLogger(__name__)
MAX_LISTED_VALUES = 12  # of one column, in a message
MAX_LABELS = 5000  # a column with this many distinct values does not say what a row is about
_LOOKS_LIKE_NUMBER = re.compile(r"[-+−]?[\d., ']*\d(e[-+]?\d+)?", re.IGNORECASE)


@dataclass(frozen=True)
class SheetColumn:
    """One column of one sheet, with all that the sheet says about it."""

    timestamps: Timestamps
    values: Floats  # in the file's unit; NaN where blank or unreadable
    unreadable: dict[int, str]  # by line, the cells that hold digits but are not a number
    repeat_flags: Texts  # for each row, any text that may tell the two autumn hours apart
    name: str  # its heading and position
    units: list[str]  # those that its heading names
    time_name: str  # the heading and position of the column of dates
    time_origin: str  # what decided that this is the column of dates to use
    time_heading: str
    edge: str | None  # of its interval that a timestamp marks: "start", "end" or "range"
    is_utc_beside_local: bool  # the timestamps are in UTC, and another column has local times


class ColumnReader:
    def __init__(self, sheet: Sheet, settings: FileSettings) -> None:
        self._sheet = with_row_per_time(sheet)
        self._key = settings.key
        self._layout = Layout(self._sheet, settings)
        self._header = self._layout.header
        # By position, the value that a row must have to be read.
        self._filters = {
            self._find_filter_column(name): _comparable(value)
            for name, value in settings.where.items()
        }

    def read(self, column: Column) -> SheetColumn:
        sheet, layout = self._sheet, self._layout
        position = self._find_value_column(column)
        number = lru_cache(maxsize=2**16)(sheet.number)

        # A file may have millions of rows, so each is kept as four numbers in compact arrays.
        lines = array("q")
        date_index = array("q")
        clock_index = array("q")
        values = array("d")
        index_of_date: dict[str, int] = {}
        index_of_clock: dict[str, int] = {}
        unreadable = {}
        undated_lines = []
        repeat_flags = []
        for line, cells in self._selected_rows(position):
            cell = cell_at(cells, position)
            value = number(cell)
            has_value = not math.isnan(value)
            date_and_clock = self._date_and_clock(line, cells, has_value)
            if date_and_clock is None:
                if has_value:
                    undated_lines.append(line)
                continue
            if len(cells) > layout.width:
                self._require_no_extra_cells(line, cells)
            if not has_value and self._is_unreadable(text_of(cell)):
                unreadable[line] = text_of(cell)
            date, clock = date_and_clock
            lines.append(line)
            date_index.append(index_of_date.setdefault(date, len(index_of_date)))
            clock_index.append(index_of_clock.setdefault(clock, len(index_of_clock)))
            values.append(value)
            if layout.repeat_flag_column is not None:
                repeat_flags.append(_comparable(cell_at(cells, layout.repeat_flag_column)))

        if not lines:
            raise NotInSheet(
                f"{self._key}.where: no row of {sheet.source} matches. {self._where_hint(position)}"
            )
        if undated_lines:
            log.warning(
                f"{sheet.source}, row {undated_lines[0]}: has a value but no date, and is skipped "
                f"({len(undated_lines)} such rows in all)."
            )
        timestamps = Timestamps(
            source=sheet.source,
            lines=np.array(lines),
            dates=list(index_of_date),
            date_index=np.array(date_index),
            clocks=list(index_of_clock),
            clock_index=np.array(clock_index),
            counts_hours=layout.counts_hours or sheet.counts_hours,
        )
        self._require_one_series(timestamps, np.array(values), position)
        return SheetColumn(
            timestamps=timestamps,
            values=np.array(values),
            unreadable=unreadable,
            repeat_flags=np.array(repeat_flags) if repeat_flags else timestamps.suffixes(),
            name=self._name_of(position),
            units=sorted(
                {unit for part in self._header.parts(position) for unit in units_in(part)}
            ),
            time_name=layout.time_name,
            time_origin=layout.time_origin,
            time_heading=layout.time_heading,
            edge=layout.edge(),
            is_utc_beside_local=layout.is_utc_beside_local,
        )

    def _all_rows(self, value_column: int) -> Iterator[Row]:
        return data_rows(self._sheet, self._layout, [value_column, *self._filters])

    def _selected_rows(self, value_column: int) -> Iterator[Row]:
        rows = self._all_rows(value_column)
        if not self._filters:
            return rows
        return (
            (line, cells)
            for line, cells in rows
            if all(_comparable(cell_at(cells, i)) == value for i, value in self._filters.items())
        )

    def _date_and_clock(self, line: int, cells: Cells, has_value: bool) -> tuple[str, str] | None:
        """The texts of a row's date and time of day. None for a row such as a total."""
        layout = self._layout
        date_cell = cell_at(cells, layout.date_column)
        timestamp = layout.timestamp(date_cell)
        if timestamp is None:
            if has_value and text_of(date_cell)[:1].isdigit():
                raise StudyError(
                    f"{self._sheet.source}, row {line}: {text_of(date_cell)[:40]!r} is not a date "
                    "and time. Write it as in the other rows, or delete the row."
                )
            return None

        if layout.time_column is None:
            clock = clock_of(timestamp)
        else:
            clock = self._separate_clock(text_at(cells, layout.time_column))
        if layout.zone_column is not None:
            clock = f"{clock or '0:00'} {text_at(cells, layout.zone_column)}".strip()
        return timestamp["date"], clock

    def _separate_clock(self, text: str) -> str:
        """The time of day from a column of its own. A bad one is refused when it is parsed."""
        if self._layout.counts_hours:
            text = re.sub(r"[.,]0+$", "", text) + ":00"
        if match := TIME_OF_DAY.fullmatch(text):
            return clock_of(match)
        return text or "?"  # an empty text would mean midnight

    def _is_unreadable(self, text: str) -> bool:
        """Whether a cell without a value was meant as a number. If not, it counts as blank."""
        has_digit = re.match(r"[^#]*\d", text) is not None  # as #DIV/0! has not
        # Where downloads were joined, a row may repeat the headings after its timestamp.
        return has_digit and not self._header.has(text)

    def _require_no_extra_cells(self, line: int, cells: Cells) -> None:
        width = self._layout.width
        if any(text_of(cell) for cell in cells[width:]):
            raise StudyError(
                f"{self._sheet.source}, row {line}: has {len(cells)} cells, and the table has "
                f"{width} columns. Put quotes around any number that contains a comma."
            )

    def _require_one_series(self, timestamps: Timestamps, values: Floats, position: int) -> None:
        """Ask for `where` if many times have several values, as with a row for each fuel."""
        has_value = np.isfinite(values)
        time = (timestamps.date_index * len(timestamps.clocks) + timestamps.clock_index)[has_value]
        order = time.argsort(kind="stable")
        is_same_time = np.diff(time[order]) == 0
        conflicts = (is_same_time & (np.diff(values[has_value][order]) != 0)).sum()
        if conflicts > max((~is_same_time).sum() / 10, 12) and (hint := self._where_hint(position)):
            raise StudyError(
                f"{self._key}.where: {self._sheet.source} has several rows for each time. {hint}"
            )

    def _where_hint(self, value_column: int) -> str:
        """Suggest a setting `where`. It is empty if no column is suitable."""
        labels_by_heading = self._label_columns(value_column)
        if not labels_by_heading:
            return ""
        listed = []
        for heading, labels in labels_by_heading.items():
            more = ", …" if len(labels) > MAX_LISTED_VALUES else ""
            listed.append(f"{heading}: {', '.join(labels[:MAX_LISTED_VALUES])}{more}")
        heading, labels = next(iter(labels_by_heading.items()))
        return (
            f"Choose one series, as in `where: {{{heading}: {labels[0]}}}`. "
            f"The choices are {'; '.join(listed)}."
        )

    def _label_columns(self, value_column: int) -> dict[str, list[str]]:
        """The values of each column that has few of them, and so may say what a row is about."""
        # Each inner dict is a set that keeps its order.
        distinct: dict[int, dict[str, None]] = {
            position: {} for position in self._layout.other_columns if position != value_column
        }
        row_count = 0
        for _, cells in self._all_rows(value_column):
            row_count += 1
            for position, labels in distinct.items():
                if len(labels) < MAX_LABELS:
                    labels[clean_name(text_at(cells, position))] = None

        labels_by_heading = {}
        for position, labels in distinct.items():
            # A column with a single value is of interest only if `where` asks for another.
            fewest = 1 if position in self._filters else 2
            if fewest <= len(labels) < min(row_count / 4, MAX_LABELS):
                heading = self._header.at(position) or str(position + 1)
                labels_by_heading[heading] = [label for label in labels if label]
        return labels_by_heading

    def _name_of(self, position: int) -> str:
        if self._sheet.value_column is not None:
            return "one for each time of day"
        return column_name(self._header.at(position), position)

    def _find_filter_column(self, name: str) -> int:
        others = self._layout.other_columns
        found = self._header.matches(name, others, self._layout.width)
        if len(found) != 1:
            raise self._column_error("where", f"for {name!r}", len(found), found or others)
        return found[0]

    def _find_value_column(self, column: Column) -> int:
        if self._sheet.value_column is not None:
            if column is not None:
                raise NotInSheet(
                    f"{self._key}.column: {self._sheet.source} has a row for each day and a column "
                    "for each time. Leave `column` out, and select any rows with `where`."
                )
            return self._sheet.value_column

        others = self._layout.other_columns
        if column is None:
            found = [i for i in others if i not in self._filters and self._has_numbers(i)]
        else:
            found = self._header.matches(column, others, self._layout.width)
        if len(found) != 1:
            choices = found or [i for i in others if self._header.at(i) or self._has_numbers(i)]
            wanted = "of numbers" if column is None else f"for {column!r}"
            raise self._column_error("column", wanted, len(found), choices)
        return found[0]

    def _column_error(
        self, setting: str, wanted: str, count: int, choices: list[int]
    ) -> StudyError:
        listed = "; ".join(f"{i + 1}: {self._header.at(i) or 'no heading'}" for i in choices)
        return not_one_column(
            f"{self._key}.{setting}: {self._sheet.source}",
            count,
            f"{wanted}. Give a heading, a part that only one heading has, or a position: "
            f"{listed or 'it has no other column'}.",
        )

    def _has_numbers(self, position: int) -> bool:
        texts = [text_at(cells, position) for cells in self._layout.sample]
        if any(texts) or not self._header.at(position):
            return any(_LOOKS_LIKE_NUMBER.fullmatch(text) for text in texts)
        # The column has a heading, so its values may start further down.
        return any(
            np.isfinite(self._sheet.number(cell_at(cells, position)))
            for line, cells in self._sheet.rows()
            if line >= self._layout.first_line
        )


@lru_cache(maxsize=4096)
def _comparable(cell: Cell) -> str:
    return normalised(clean_name(text_of(cell)))
