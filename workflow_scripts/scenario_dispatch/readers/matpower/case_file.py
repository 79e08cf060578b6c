"""The tables of a `.m` file. It is parsed, never run, so code that changes them is refused.

The parsers on PyPI pass over such code in silence, and a quarter of MATPOWER's own cases have some.
"""

import re
from pathlib import Path

import numpy as np

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.matpower.statements import (
    ENDS_BLOCK,
    OPENS_BLOCK,
    STRING,
    cells_of,
    may_change_tables,
    value_of,
)
from scenario_dispatch.readers.matpower.tables import Matrix, missing
from scenario_dispatch.readers.table import read_bytes
from scenario_dispatch.readers.text import decode

_COMMENT = re.compile(
    rf"({STRING})|^[ \t]*%\{{[ \t]*\n(?s:.*?)^[ \t]*%\}}[ \t]*$|[%#].*|(\.\.\.).*\n", re.MULTILINE
)
_CONTINUED = "\v"  # stands for the end of a line that goes on, so that lines can still be counted
_PARENTHESES = r"\([^()]*+\)"
for _ in range(4):  # nested that deep
    _PARENTHESES = rf"\((?:{STRING}|{_PARENTHESES}|[^()])*+\)"
_STATEMENT = re.compile(
    rf"""(?:\[[^\[\]]*+\]|\{{(?:{STRING}|[^{{}}])*+\}}|{_PARENTHESES}|{STRING}|[^;,\n])++"""
)
_FIELD = re.compile(r"(\w+)\.([\w.]+)\s*=\s*(.*)", re.DOTALL)
_SCALAR = re.compile(rf"{STRING}|[\d.eE+\-*/^() ]+")


class CaseFile:
    def __init__(self, path: Path) -> None:
        self.source = str(path)
        text = _COMMENT.sub(_without_comment, decode(read_bytes(path)))
        found = re.search(r"^\s*function\s+\[?\s*(\w+)\s*\]?\s*=", text, re.MULTILINE)
        self._struct = found[1] if found else "mpc"
        self._fields: dict[str, tuple[int, str]] = {}
        line, counted, self._depth, self._may_have_returned = 1, 0, 0, False
        for statement in _STATEMENT.finditer(text):
            if code := statement[0].strip():
                start = statement.start() + statement[0].index(code[0])
                line, counted = line + _line_ends(text[counted:start]), start
                is_function = re.match(r"function\b", code)
                if (code == "return" and not self._depth) or (is_function and self._fields):
                    break
                if not is_function:
                    self._take(code, line)
        for name in ("bus", "gen", "branch"):
            self._require(name)

    @property
    def names(self) -> list[str]:
        return list(self._fields)

    def number(self, name: str) -> float:
        line, text = self._require(name)
        if not (value := value_of(text.strip("[] ")) or 0) > 0:
            raise StudyError(f"{self.source}, line {line}: `{name}` must be a number above 0.")
        return value

    def matrix(self, name: str, *, ragged: bool = False) -> Matrix:
        line, text = self._require(name)
        rows, lines = [], []
        for one in text[1:-1].split("\n"):
            for row in filter(None, map(cells_of, one.split(";"))):
                rows.append(row)
                lines.append(line)
            line += 1 + one.count(_CONTINUED)
        lengths = np.array([len(row) for row in rows], np.int64)
        values = np.full((len(rows), lengths.max(initial=0)), np.nan)
        unreadable: dict[tuple[int, int], str] = {}
        for i, row in enumerate(rows):
            numbers = list(map(value_of, row))
            values[i, : len(row)] = np.array(numbers, float)
            unreadable |= {(i, k): row[k] for k, number in enumerate(numbers) if number is None}
        matrix = Matrix(self.source, name, values, lines, unreadable)
        if rows and not ragged:
            usual = np.bincount(lengths).argmax()
            matrix.refuse(
                lengths != usual, f"does not have the other rows' {usual} numbers. Correct it."
            )
        return matrix

    def texts(self, name: str) -> list[str]:
        text = self._fields.get(name, (0, ""))[1]
        return [found[1:-1].strip() for found in re.findall(STRING, text)]

    def _take(self, code: str, line: int) -> None:
        if ENDS_BLOCK.fullmatch(code):
            self._depth = max(self._depth - 1, 0)
            return
        is_certain = not self._depth and not self._may_have_returned
        self._depth += bool(OPENS_BLOCK.match(code))
        self._may_have_returned |= code == "return"
        if is_certain and (found := _FIELD.fullmatch(code)) and found[1] == self._struct:
            value = found[3].strip()
            is_table = value[:1] + value[-1:] in ("[]", "{}") and f"{self._struct}." not in value
            if found[2] not in self._fields and (is_table or _SCALAR.fullmatch(value)):
                self._fields[found[2]] = line, value
                return
        if may_change_tables(code, self._struct):
            raise StudyError(
                f"{self.source}, line {line}: has code that may change its tables "
                f"({' '.join(code.split())[:60]}), and the file is never run. In MATPOWER, write "
                "the result out with savecase('plain.m', loadcase(...)), and give that."
            )

    def _require(self, name: str) -> tuple[int, str]:
        if name not in self._fields:
            raise missing(self.source, f"{self._struct}.{name}")
        return self._fields[name]


def _without_comment(found: re.Match[str]) -> str:
    return found[1] or (_CONTINUED if found[2] else "\n" * found[0].count("\n"))


def _line_ends(text: str) -> int:
    return text.count("\n") + text.count(_CONTINUED)
