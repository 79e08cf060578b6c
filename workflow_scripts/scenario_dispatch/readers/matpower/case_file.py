"""Reads a `.m` file. It is parsed and never run, so code that may change its tables is refused.

The parsers on PyPI skip such code silently, and a quarter of MATPOWER's own cases have some.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.files import read_text
from scenario_dispatch.readers.matpower.statements import (
    ENDS_BLOCK,
    OPENS_BLOCK,
    STRING,
    cells_of,
    may_change_tables,
    value_of,
)
from scenario_dispatch.readers.matpower.tables import Matrix, missing_field

_COMMENT = re.compile(
    rf"(?P<string>{STRING})"  # is matched only so that a % inside it is kept
    r"|^[ \t]*%\{[ \t]*\n(?s:.*?)^[ \t]*%\}[ \t]*$"  # a block comment
    r"|[%#].*"
    r"|(?P<continuation>\.\.\.).*\n",
    re.MULTILINE,
)
_CONTINUED = "\v"  # replaces the end of a continued line, so that lines can still be counted
_PARENTHESES = r"\([^()]*+\)"
for _ in range(4):  # parentheses may be nested this deep
    _PARENTHESES = rf"\((?:{STRING}|{_PARENTHESES}|[^()])*+\)"
# A statement ends at a semicolon, a comma or a line end that is outside all brackets and strings.
_STATEMENT = re.compile(
    rf"""(?:\[[^\[\]]*+\]|\{{(?:{STRING}|[^{{}}])*+\}}|{_PARENTHESES}|{STRING}|[^;,\n])++"""
)
_FIELD_ASSIGNMENT = re.compile(r"(?P<struct>\w+)\.(?P<field>[\w.]+)\s*=\s*(?P<value>.*)", re.DOTALL)
_SCALAR = re.compile(rf"{STRING}|[\d.eE+\-*/^() ]+")


@dataclass(frozen=True)
class _Field:
    line: int
    text: str  # the right-hand side of its assignment


class CaseFile:
    """A `Case` from MATLAB source code."""

    def __init__(self, path: Path) -> None:
        self.source = str(path)
        text = _COMMENT.sub(_without_comment, read_text(path))
        function = re.search(r"^\s*function\s+\[?\s*(\w+)\s*\]?\s*=", text, re.MULTILINE)
        self._struct = function[1] if function else "mpc"
        self._fields: dict[str, _Field] = {}
        self._read_fields(text)
        for name in ("bus", "gen", "branch"):
            self._require(name)

    @property
    def names(self) -> list[str]:
        return list(self._fields)

    def number(self, name: str) -> float:
        field = self._require(name)
        value = value_of(field.text.strip("[] "))
        if value is None or not value > 0:
            raise StudyError(
                f"{self.source}, line {field.line}: `{name}` must be a number above 0."
            )
        return value

    def matrix(self, name: str, *, ragged: bool = False) -> Matrix:
        rows, lines = _rows_of(self._require(name))
        lengths = np.array([len(cells) for cells in rows], np.int64)
        values = np.full((len(rows), lengths.max(initial=0)), np.nan)
        unreadable: dict[tuple[int, int], str] = {}
        for row, cells in enumerate(rows):
            numbers = [value_of(cell) for cell in cells]
            values[row, : len(cells)] = np.array(numbers, float)  # None becomes NaN
            for column, number in enumerate(numbers):
                if number is None:
                    unreadable[row, column] = cells[column]
        matrix = Matrix(self.source, name, values, lines, unreadable)
        if rows and not ragged:
            usual = np.bincount(lengths).argmax()
            matrix.refuse(
                lengths != usual, f"does not have the other rows' {usual} numbers. Correct it."
            )
        return matrix

    def texts(self, name: str) -> list[str]:
        if name not in self._fields:
            return []
        return [quoted[1:-1].strip() for quoted in re.findall(STRING, self._fields[name].text)]

    def _read_fields(self, text: str) -> None:
        """Store the assignments that are sure to run, and check all other statements."""
        depth = 0  # of blocks such as `if` and `for`
        may_have_returned = False
        for line, code in _statements(text):
            if re.match(r"function\b", code):
                if self._fields:  # a further function, which the case does not run by itself
                    return
                continue
            if code == "return" and depth == 0:
                return
            if ENDS_BLOCK.fullmatch(code):
                depth = max(depth - 1, 0)
                continue

            is_sure_to_run = depth == 0 and not may_have_returned
            if OPENS_BLOCK.match(code):
                depth += 1
            if code == "return":
                may_have_returned = True
            if is_sure_to_run and (assignment := self._plain_assignment(code)):
                self._fields[assignment["field"]] = _Field(line, assignment["value"].strip())
            elif may_change_tables(code, self._struct):
                raise StudyError(
                    f"{self.source}, line {line}: has code that may change its tables "
                    f"({' '.join(code.split())[:60]}), and the file is never run. In MATPOWER, "
                    "write the result out with savecase('plain.m', loadcase(...)), and give that."
                )

    def _plain_assignment(self, code: str) -> re.Match[str] | None:
        """Match a statement that sets a field for the first time, to a table or a constant."""
        match = _FIELD_ASSIGNMENT.fullmatch(code)
        if not match or match["struct"] != self._struct or match["field"] in self._fields:
            return None
        value = match["value"].strip()
        is_table = value[:1] + value[-1:] in ("[]", "{}") and f"{self._struct}." not in value
        return match if is_table or _SCALAR.fullmatch(value) else None

    def _require(self, name: str) -> _Field:
        if name not in self._fields:
            raise missing_field(self.source, f"{self._struct}.{name}")
        return self._fields[name]


def _without_comment(match: re.Match[str]) -> str:
    """What replaces a match of `_COMMENT`. It has as many line ends as the match."""
    if match["string"]:
        return match["string"]
    if match["continuation"]:
        return _CONTINUED
    return "\n" * match[0].count("\n")


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each statement, with the number of the line on which it starts."""
    line = 1
    counted_up_to = 0
    for match in _STATEMENT.finditer(text):
        code = match[0].strip()
        if code:
            start = match.start() + match[0].index(code[0])
            passed = text[counted_up_to:start]
            line += passed.count("\n") + passed.count(_CONTINUED)
            counted_up_to = start
            yield line, code


def _rows_of(field: _Field) -> tuple[list[list[str]], list[int]]:
    """The cells of each row of a matrix, and the line on which each row stands."""
    rows = []
    lines = []
    line = field.line
    for line_text in field.text[1:-1].split("\n"):
        for row_text in line_text.split(";"):
            if cells := cells_of(row_text):
                rows.append(cells)
                lines.append(line)
        line += 1 + line_text.count(_CONTINUED)
    return rows, lines
