"""The one place where delimited text is read, however a spreadsheet saved it."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.numbers import NumberStyle
from scenario_dispatch.readers.text import decode

MAX_TEXT_BYTES = 2**30
HEADER_SEARCH_LINES = 30
BLANKS = ("", "na", "n/a", "#n/a", "nan", "none", "null", "-", "--", "–", "—")


def key(name: str) -> str:
    """What is left of a heading without its case, spaces and underscores."""
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", name)).casefold()


def identifier(cell: str) -> str:
    """A name, trimmed. Spreadsheets and pandas turn the ID `101` into `101.0`."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", unicodedata.normalize("NFC", cell).strip())


def is_litter(parts: tuple[str, ...]) -> bool:
    """Whether a path is hidden, or is a spreadsheet's lock file."""
    return any(part.startswith((".", "~$", "__MACOSX")) and part != "." for part in parts)


def read_bytes(path: Path) -> bytes:
    try:
        if (size := path.stat().st_size) > MAX_TEXT_BYTES:
            raise StudyError(
                f"{path}: is {size / 2**30:.1f} GiB, and the limit for a CSV file is 1 GiB. "
                "Keep only the years and columns that the study needs."
            )
        return path.read_bytes()
    except OSError as error:
        raise StudyError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


class Table:
    """The rows under the first line that has the `required` headings.

    `source` names the file in messages, where rows are numbered as its lines are.
    """

    def __init__(self, text: str, source: str, required: Sequence[str]) -> None:
        self.source = source
        lines = text.split("\n", HEADER_SEARCH_LINES)
        self._skipped, self.delimiter = _find_header(lines[:HEADER_SEARCH_LINES], source, required)
        self.preamble = [_split(line, self.delimiter) for line in lines[: self._skipped]]
        self.header = [identifier(name) for name in _split(lines[self._skipped], self.delimiter)]
        self._keys = [key(name) for name in self.header]
        self._body = "\n".join(lines[self._skipped + 1 :]).rstrip("\n")
        self.style = NumberStyle.of(self._body, self.delimiter)

    @classmethod
    def read(cls, path: Path, required: Sequence[str]) -> "Table":
        return cls(decode(read_bytes(path), str(path)), str(path), required)

    def __len__(self) -> int:
        return len(self._line_numbers)

    def has(self, column: str) -> bool:
        return key(column) in self._keys

    def texts(self, column: str) -> list[str]:
        """A column's trimmed cells, all empty if it is absent."""
        if not self.has(column):
            return [""] * len(self)
        position = self._position(column)
        return [identifier(cells[position]) for _, cells in self._rows()]

    def names(self, column: str, used: Bools | None = None) -> list[str]:
        """A column that must name each used row, and each differently."""
        names = self.texts(column)
        seen: dict[str, int] = {}
        for row, name in enumerate(names):
            if used is not None and not used[row]:
                continue
            if not name:
                raise self.error(row, f"'{column}' is empty. Give the row a name or delete it.")
            if (first := seen.setdefault(name, row)) != row:
                raise self.error(
                    row,
                    f"'{column}' {name} is a duplicate of row {self.line(first)}. "
                    "Rename or delete one of the two.",
                )
        return names

    def numbers(self, columns: Sequence[str]) -> Floats:
        """(rows, columns), NaN where a cell holds no finite number."""
        positions = [self._position(column) for column in columns]
        if (fast := self._plain_numbers(positions)) is not None:
            return fast
        values = [[self.style.parse(cells[p]) for p in positions] for _, cells in self._rows()]
        return np.array(values, dtype=float).reshape(-1, len(positions))

    def required(self, column: str, used: Bools | None = None, *, signed: bool = False) -> Floats:
        """A column that must hold a number in each used row, negative only if `signed`."""
        values = self.numbers([column])[:, 0]
        bad = np.isnan(values) if signed else ~(values >= 0)
        for row in np.flatnonzero(bad if used is None else bad & used)[:1]:
            raise StudyError(self.complaint(int(row), column))
        return values

    def optional(
        self, column: str, default: float, used: Bools | None = None, *, signed: bool = False
    ) -> Floats:
        """As `required`, with `default` for an absent column and for empty or NA cells."""
        if not self.has(column):
            return np.full(len(self), default)
        given = np.array([key(text) not in BLANKS for text in self.texts(column)], bool)
        values = self.required(column, given if used is None else given & used, signed=signed)
        return np.where(given, values, default)

    def unneeded(self, column: str) -> Floats:
        """NaN for an absent column, and for whatever placeholder a cell holds."""
        return self.numbers([column])[:, 0] if self.has(column) else np.full(len(self), np.nan)

    def complaint(self, row: int, column: str) -> str:
        """Why the cell is not a usable number of 0 or more."""
        cell = self._cells(row)[self._position(column)].strip()
        if not cell:
            cause = "is missing. Fill it in."
        elif self.style.is_ambiguous(cell):
            cause = (
                f"is {cell!r}, and the file does not show whether its mark is a decimal or a "
                "thousands mark. Save the file with decimal points and no thousands marks."
            )
        elif self.style.parse(cell) < 0:
            cause = f"is negative ({cell}). Give 0 or more."
        else:
            cause = f"is {cell[:40]!r}, which is not a number. Correct it."
        return str(self.error(row, f"'{column}' {cause}"))

    def error(self, row: int, message: str) -> StudyError:
        return StudyError(f"{self.source}, row {self.line(row)}: {message}")

    def line(self, row: int) -> int:
        return self._line_numbers[row]

    def _position(self, column: str) -> int:
        matches = [i for i, name in enumerate(self.header) if name == column]
        matches = matches or [i for i, name in enumerate(self._keys) if name == key(column)]
        if len(matches) != 1:
            cause = "has more than one" if matches else "has no"
            raise StudyError(
                f"{self.source}, row {self._skipped + 1}: the header {cause} column '{column}'. "
                "It needs exactly one."
            )
        return matches[0]

    @cached_property
    def _plain_lines(self) -> list[str] | None:
        """The lines, if each is a full row and none is quoted: the case that needs no `csv`."""
        if not self._body or '"' in self._body:
            return None
        lines = self._body.split("\n")
        delimiters = len(self.header) - 1
        full = all(line.count(self.delimiter) == delimiters for line in lines)
        empty_row = re.search(rf"\n[ {re.escape(self.delimiter)}]*\n", f"\n{self._body}\n")
        return lines if full and not empty_row else None

    def _plain_numbers(self, positions: list[int]) -> Floats | None:
        if (lines := self._plain_lines) is None:
            return None
        if self.style.decimal == "," and "." not in self._body:
            lines = self._body.replace(",", ".").split("\n")
        elif self.style.decimal != ".":
            return None
        try:
            values = np.loadtxt(
                lines, delimiter=self.delimiter, usecols=positions, comments=None, ndmin=2
            )
        except ValueError:
            return None
        return np.where(np.isfinite(values), values, np.nan)

    @cached_property
    def _line_numbers(self) -> Sequence[int]:
        if self._plain_lines is None:
            return [number for number, _ in self._rows()]
        return range(self._skipped + 2, self._skipped + 2 + len(self._plain_lines))

    def _cells(self, row: int) -> list[str]:
        if self._plain_lines is None:
            return self._parsed_rows[row][1]
        return self._plain_lines[row].split(self.delimiter)

    @cached_property
    def _parsed_rows(self) -> list[tuple[int, list[str]]]:
        return list(self._rows())

    def _rows(self) -> Iterator[tuple[int, list[str]]]:
        """Each row's line number and cells, without the empty rows."""
        width = max(i for i, name in enumerate(self.header) if name) + 1
        reader = csv.reader(
            io.StringIO(self._body), delimiter=self.delimiter, skipinitialspace=True
        )
        line = self._skipped + 2
        try:
            for cells in reader:
                if any(cell.strip() for cell in cells[len(self.header) :]):
                    raise csv.Error(f"{len(cells)} cells under {width} headings")
                if any("\n" in cell and cell.count(self.delimiter) >= width for cell in cells):
                    raise csv.Error("a quotation mark that is never closed")
                is_comment = "".join(cells[:1]).startswith("#") and not any(cells[1:])
                if any(map(str.strip, cells)) and not is_comment:
                    yield line, cells + [""] * (width - len(cells))
                line = self._skipped + 2 + reader.line_num
        except csv.Error as error:
            raise StudyError(
                f"{self.source}, row {line}: cannot be split into its columns ({error}). "
                f"Put quotes round any cell that holds {self.delimiter!r}, and close each quote."
            ) from None


def _split(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])


def _find_header(lines: list[str], source: str, required: Sequence[str]) -> tuple[int, str]:
    best = list(required)
    for number, line in enumerate(lines):
        for delimiter in ",;\t|":
            found = {key(cell) for cell in _split(line, delimiter)}
            missing = [name for name in required if key(name) not in found]
            if not missing and (len(found) > 1 or delimiter == "|"):
                return number, delimiter
            best = min(best, missing, key=len)
    raise StudyError(
        f"{source}: no header row with {', '.join(map(repr, best))} in its first "
        f"{HEADER_SEARCH_LINES} lines. Add the column, or save the file as CSV."
    )
