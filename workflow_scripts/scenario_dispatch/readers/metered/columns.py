"""Finds the columns that the settings name in a sheet, and reads them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Floats, Texts
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cells import Sheet, cell_at, text_at
from scenario_dispatch.readers.metered.data_rows import data_rows
from scenario_dispatch.readers.metered.header import Column
from scenario_dispatch.readers.metered.labels import units_in
from scenario_dispatch.readers.metered.layout import Layouts
from scenario_dispatch.readers.metered.not_found import NoRow, NotInSheet, not_one_column
from scenario_dispatch.readers.metered.rows import comparable, read_rows
from scenario_dispatch.readers.metered.sheet_rows import SheetRows
from scenario_dispatch.readers.metered.stamps import Stamp
from scenario_dispatch.readers.metered.time_columns import column_name
from scenario_dispatch.readers.metered.timestamps import Timestamps
from scenario_dispatch.readers.text import clean_name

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
    stamp: Stamp  # where its timestamps are
    edge: str | None  # of its interval that a timestamp marks: "start", "end" or "range"
    titles: list[str]  # the cells above its last row of headings


class ColumnReader:
    def __init__(self, sheet: Sheet, layouts: Layouts) -> None:
        settings = layouts.settings
        self._sheet = sheet
        self._key = settings.key
        self.layout = layouts.of(sheet)
        self._header = self.layout.header
        # By position, the value that a row must have to be read.
        self._filters = {
            self._find_filter_column(name): comparable(value)
            for name, value in settings.where.items()
        }

    def read(self, column: Column) -> SheetColumn:
        position = self.find(column, "column")
        rows = self.rows([position])
        if rows.has_many_conflicts() and (hint := self.where_hint([position])):
            raise StudyError(
                f"{self._key}.where: {self._sheet.source} has several rows for each time. {hint}"
            )
        (found,) = self.columns(rows, [position])
        return found

    def rows(self, number_columns: Sequence[int], label_columns: Sequence[int] = ()) -> SheetRows:
        """Read those columns, in the rows that `where` selects."""
        rows = read_rows(self._sheet, self.layout, self._filters, number_columns, label_columns)
        if not len(rows.values):
            hint = self.where_hint([*number_columns, *label_columns])
            raise NoRow(f"{self._key}.where: no row of {self._sheet.source} matches. {hint}")
        return rows

    def columns(self, rows: SheetRows, positions: Sequence[int]) -> list[SheetColumn]:
        """Describe each column of the rows' values. `positions` are their places in the sheet."""
        layout = self.layout
        if layout.repeat_flag_column is None:
            repeat_flags = rows.timestamps.suffixes()
        else:
            flags = rows.labels[layout.repeat_flag_column]
            repeat_flags = np.array([comparable(cell) for cell in flags.cells])[flags.index]
        edge, titles = layout.edge(), layout.head.titles
        return [
            SheetColumn(
                timestamps=rows.timestamps,
                values=rows.values[:, i],
                unreadable=rows.unreadable[i],
                repeat_flags=repeat_flags,
                name=self.name_of(position),
                units=sorted(
                    {unit for part in self._header.parts(position) for unit in units_in(part)}
                ),
                stamp=layout.time,
                edge=edge,
                titles=titles,
            )
            for i, position in enumerate(positions)
        ]

    def where_hint(self, used_columns: Sequence[int]) -> str:
        """Suggest a setting `where`. It is empty if no other column is suitable."""
        labels_by_heading = self._label_columns(used_columns)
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

    def _label_columns(self, used_columns: Sequence[int]) -> dict[str, list[str]]:
        """The values of each column that has few of them, and so may say what a row is about."""
        # Each inner dict is a set that keeps its order.
        distinct: dict[int, dict[str, None]] = {
            position: {} for position in self.layout.other_columns if position not in used_columns
        }
        row_count = 0
        for _, cells in data_rows(self._sheet, self.layout, [*used_columns, *self._filters]):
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

    def name_of(self, position: int) -> str:
        if self._sheet.value_column is not None:
            return "one for each time of day"
        return column_name(self._header.at(position), position)

    def _find_filter_column(self, name: str) -> int:
        others = self.layout.other_columns
        found = self._header.matches(name, others, self.layout.head.width)
        if len(found) != 1:
            raise self.column_error("where", f"for {name!r}", len(found), found or others)
        return found[0]

    def find(self, column: Column, setting: str) -> int:
        """The position of the column that a setting names. None is the only one with numbers."""
        if self._sheet.value_column is not None:
            if column is not None:
                raise NotInSheet(
                    f"{self._key}.column: {self._sheet.source} has a row for each day and a column "
                    "for each time. Leave `column` out, and select any rows with `where`."
                )
            return self._sheet.value_column

        others = self.layout.other_columns
        if column is None:
            found = [i for i in self.unfiltered_columns() if self.has_numbers(i)]
        else:
            found = self._header.matches(column, others, self.layout.head.width)
        if len(found) != 1:
            choices = found or [i for i in others if self._header.at(i) or self.has_numbers(i)]
            wanted = "of numbers" if column is None else f"for {column!r}"
            raise self.column_error(setting, wanted, len(found), choices)
        return found[0]

    def unfiltered_columns(self) -> list[int]:
        """The columns that may hold values."""
        return [
            i
            for i in self.layout.other_columns
            if i not in self._filters and self._header.at(i) not in self._sheet.from_path
        ]

    def column_error(self, setting: str, wanted: str, count: int, choices: list[int]) -> StudyError:
        listed = "; ".join(f"{i + 1}: {self._header.at(i) or 'no heading'}" for i in choices)
        return not_one_column(
            f"{self._key}.{setting}: {self._sheet.source}",
            count,
            f"{wanted}. Give a heading, a part that only one heading has, or a position: "
            f"{listed or 'it has no other column'}.",
        )

    def has_numbers(self, position: int) -> bool:
        texts = [text_at(cells, position) for cells in self.layout.head.sample]
        if any(texts) or not self._header.at(position):
            return any(_LOOKS_LIKE_NUMBER.fullmatch(text) for text in texts)
        # The column has a heading, so its values may start further down.
        return any(
            np.isfinite(self._sheet.number(cell_at(cells, position)))
            for line, cells in self._sheet.rows()
            if line >= self.layout.head.first_line
        )
