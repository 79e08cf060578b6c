"""A CSV table with a header row, whose columns are read by name and checked."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers import delimited
from scenario_dispatch.readers.delimited import Row
from scenario_dispatch.readers.files import read_text
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.numbers import NumberStyle
from scenario_dispatch.readers.text import clean_name, normalised

HEADER_SEARCH_LINES = 30
BLANKS = ("", "na", "n/a", "#n/a", "nan", "none", "null", "-", "--", "–", "—")
# A larger table is split again for each column, because all its cells would take much memory.
_MAX_CACHED_CHARACTERS = 2**20


class Table:
    """The rows below the first line that has all the `required` headings.

    Methods count rows from 0. Messages name the file by `source`, and a row by its line number.
    Where a method takes `used`, it checks only those rows: the others may hold anything.
    """

    def __init__(self, text: str, source: str, required: Sequence[str]) -> None:
        self.source = source
        lines = delimited.first_lines(text, HEADER_SEARCH_LINES)
        self._header_line, self.delimiter = _find_header(lines, source, required)
        lines = lines[: self._header_line]
        *self.preamble, headings = (delimited.split_line(line, self.delimiter) for line in lines)
        self.header = [clean_name(heading) for heading in headings]
        self._normalised_header = [normalised(heading) for heading in self.header]
        body_start = sum(len(line) + 1 for line in lines)
        self._body = text[body_start:].rstrip("\n")
        self._style = NumberStyle.of(self._body, self.delimiter)

    @classmethod
    def read(cls, path: Path, required: Sequence[str]) -> "Table":
        return cls(read_text(path), str(path), required)

    def __len__(self) -> int:
        return len(self._line_numbers)

    def has(self, column: str) -> bool:
        return normalised(column) in self._normalised_header

    def first_present(self, columns: Sequence[str]) -> str:
        """The first of these alternative headings that the table has, or else the first of all."""
        return next((column for column in columns if self.has(column)), columns[0])

    def texts(self, column: str) -> list[str]:
        """A column's trimmed cells. They are all empty if the column is absent."""
        if not self.has(column):
            return [""] * len(self)
        position = self._position(column)
        return [clean_name(cells[position]) for _, cells in self._rows()]

    def is_blank(self, column: str) -> Bools:
        """Which cells of a column are empty, or hold a placeholder such as NA."""
        return np.array([normalised(text) in BLANKS for text in self.texts(column)], bool)

    def names(self, column: str, used: Bools | None = None) -> list[str]:
        """A column in which each used row must have a name of its own."""
        names = self.texts(column)
        row_of_name: dict[str, int] = {}
        for row, name in enumerate(names):
            if used is not None and not used[row]:
                continue
            if not name:
                raise self.error(row, f"'{column}' is empty. Give the row a name or delete it.")
            if name in row_of_name:
                raise self.error(
                    row,
                    f"'{column}' {name} is a duplicate of row {self.line(row_of_name[name])}. "
                    "Rename or delete one of the two.",
                )
            row_of_name[name] = row
        return names

    def numbers(self, columns: Sequence[str]) -> Floats:
        """The values as (rows, columns), with NaN where a cell holds no finite number."""
        positions = [self._position(column) for column in columns]
        plain = self._plain_numbers(positions)
        if plain is not None:
            return np.where(np.isfinite(plain), plain, np.nan)
        values = [[self._style.parse(cells[p]) for p in positions] for _, cells in self._rows()]
        return np.array(values, dtype=float).reshape(-1, len(positions))

    def required(self, column: str, used: Bools | None = None, *, signed: bool = False) -> Floats:
        """A column that must hold a number in each used row. It may be negative if `signed`."""
        values = self.numbers([column])[:, 0]
        bad = np.isnan(values) if signed else ~(values >= 0)
        if used is not None:
            bad &= used
        if bad.any():
            raise StudyError(self.bad_number_message(first_true(bad), column))
        return values

    def optional(
        self, column: str, default: float, used: Bools | None = None, *, signed: bool = False
    ) -> Floats:
        """Like `required`, but an absent column and blank cells take the `default`."""
        if not self.has(column):
            return np.full(len(self), default)
        given = ~self.is_blank(column)
        values = self.required(column, given if used is None else given & used, signed=signed)
        return np.where(given, values, default)

    def unchecked(self, column: str) -> Floats:
        """A column's numbers, with NaN if it is absent and in each cell that holds no number."""
        if not self.has(column):
            return np.full(len(self), np.nan)
        return self.numbers([column])[:, 0]

    def bad_number_message(self, row: int, column: str) -> str:
        """Say why the cell is not a number of 0 or more."""
        cell = self._cells(row)[self._position(column)].strip()
        if not cell:
            cause = "is missing. Fill it in."
        elif self._style.is_ambiguous(cell):
            cause = (
                f"is {cell!r}, and the file does not show whether that is a decimal mark or a "
                "thousands separator. Save it with decimal points and no thousands separators."
            )
        elif self._style.parse(cell) < 0:
            cause = f"is negative ({cell}). Give 0 or more."
        else:
            cause = f"is {cell[:40]!r}, which is not a number. Correct it."
        return self.message(row, f"'{column}' {cause}")

    def message(self, row: int, text: str) -> str:
        """The text, after the names of the file and the row."""
        return f"{self.source}, row {self.line(row)}: {text}"

    def error(self, row: int, text: str) -> StudyError:
        return StudyError(self.message(row, text))

    def line(self, row: int) -> int:
        """The row's line number in the file."""
        return self._line_numbers[row]

    def _position(self, column: str) -> int:
        """A heading that is spelled exactly so is preferred."""
        matches = [i for i, heading in enumerate(self.header) if heading == column]
        if not matches:
            wanted = normalised(column)
            matches = [i for i, heading in enumerate(self._normalised_header) if heading == wanted]
        if len(matches) != 1:
            cause = "has more than one" if matches else "has no"
            raise StudyError(
                f"{self.source}, row {self._header_line}: the header {cause} column '{column}'. "
                "It needs exactly one."
            )
        return matches[0]

    @cached_property
    def _plain_lines(self) -> list[str] | None:
        return delimited.plain_lines(self._body, self.delimiter, len(self.header))

    def _plain_numbers(self, positions: list[int]) -> Floats | None:
        """The fast way to read numbers. None if the table needs the general way."""
        lines = self._plain_lines
        if lines is None:
            return None
        if self._style.decimal == "," and "." not in self._body:
            lines = self._body.replace(",", ".").split("\n")
        elif self._style.decimal != ".":
            return None
        return delimited.plain_numbers(lines, self.delimiter, positions)

    @cached_property
    def _line_numbers(self) -> Sequence[int]:
        if self._plain_lines is None:
            return [line for line, _ in self._rows()]
        first_line = self._header_line + 1
        return range(first_line, first_line + len(self._plain_lines))

    def _cells(self, row: int) -> list[str]:
        if self._plain_lines is None:
            return self._cached_rows[row][1]
        return self._plain_lines[row].split(self.delimiter)

    def _rows(self) -> Iterable[Row]:
        is_small = len(self._body) <= _MAX_CACHED_CHARACTERS
        return self._cached_rows if is_small else self._split_body()

    @cached_property
    def _cached_rows(self) -> list[Row]:
        return list(self._split_body())

    def _split_body(self) -> Iterator[Row]:
        """The rows, without empty ones and comments. Short rows are padded with empty cells."""
        width = max(i for i, heading in enumerate(self.header) if heading) + 1
        for line, cells in delimited.split_rows(
            self._body, self.delimiter, self.source, first_line=self._header_line + 1, columns=width
        ):
            if any(cell.strip() for cell in cells[len(self.header) :]):
                cause = f"{len(cells)} cells under {width} headings"
                raise delimited.split_error(self.source, line, self.delimiter, cause)
            if not any(map(str.strip, cells)):
                continue
            is_comment = cells[0].startswith("#") and not any(cells[1:])
            if not is_comment:
                yield line, cells + [""] * (width - len(cells))


def _find_header(lines: list[str], source: str, required: Sequence[str]) -> tuple[int, str]:
    """The line number of the header among a file's first `lines`, and its delimiter."""

    def missing_from(cells: list[str]) -> list[str]:
        headings = {normalised(cell) for cell in cells}
        return [name for name in required if normalised(name) not in headings]

    def score(rows: list[list[str]]) -> tuple[int, bool]:
        """Prefer the fewest missing headings, and then more than one column."""
        return -len(missing_from(rows[0])), len(rows[0]) > 1

    fewest_missing = list(required)
    for number, line in enumerate(lines, start=1):
        delimiter = delimited.choose_delimiter([line], score)
        cells = delimited.split_line(line, delimiter)
        missing = missing_from(cells)
        if not missing:
            # In a table of one column, a comma can only be a part of a number.
            return number, delimiter if len(cells) > 1 else "|"
        fewest_missing = min(fewest_missing, missing, key=len)
    raise StudyError(
        f"{source}: no header row with {', '.join(map(repr, fewest_missing))} in its first "
        f"{HEADER_SEARCH_LINES} lines. Add the column, or save the file as CSV."
    )
