"""The tables of a `.m` file. It is parsed, never run, so code that changes them is refused.

The parsers on PyPI pass over such code in silence, and a quarter of MATPOWER's own cases have some.
"""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from scenario_dispatch.arrays import Bools, Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.table import read_bytes
from scenario_dispatch.readers.text import decode

_STRING = r"""(?<![\w)\]}'])'(?:[^'\n]|'')*'|"[^"\n]*\""""
_COMMENT = re.compile(
    rf"({_STRING})|^[ \t]*%\{{[ \t]*\n(?s:.*?)^[ \t]*%\}}[ \t]*$|[%#].*|(\.\.\.).*\n", re.MULTILINE
)
_CONTINUED = "\v"  # stands for the end of a line that goes on, so that lines can still be counted
_STATEMENT = re.compile(
    rf"""(?:\[[^\[\]]*+\]|\{{(?:{_STRING}|[^{{}}])*+\}}|\([^()]*+\)|{_STRING}|[^;,\n])++"""
)
_FIELD = re.compile(r"(\w+)\.([\w.]+)\s*=\s*(.*)", re.DOTALL)
_SCALAR = re.compile(rf"{_STRING}|[\d.eE+\-/ ]+")
_HARMLESS = re.compile(r"function\b.*|end|endfunction|return|define_constants", re.DOTALL)


@dataclass(frozen=True)
class Matrix:
    source: str
    name: str
    values: Floats  # NaN where a cell is no plain number, or beyond the end of a short row
    lines: list[int]

    def __len__(self) -> int:
        return len(self.values)

    def column(self, position: int, name: str, used: Bools | None = None) -> Floats:
        """`position` counts from 1, as in MATPOWER's manual."""
        values = self.optional(position, np.nan)
        self.refuse(
            np.isnan(values) & (True if used is None else used),
            f"{name} is missing, or is not a plain number. Give its value.",
        )
        return values

    def optional(self, position: int, default: float = 0.0) -> Floats:
        if position > self.values.shape[1]:
            return np.full(len(self), default)
        return self.values[:, position - 1]

    def refuse(self, bad: Bools, cause: str) -> None:
        for row in np.flatnonzero(bad)[:1]:
            raise StudyError(f"{self.where(int(row))}: {cause}")

    def where(self, row: int) -> str:
        return f"{self.source}, line {self.lines[row]} (row {row + 1} of `{self.name}`)"


class CaseFile:
    def __init__(self, path: Path) -> None:
        self.source = str(path)
        if path.suffix.lower() == ".mat":
            raise StudyError(
                f"{path}: is binary. In MATPOWER, write it out with savecase('x.m', mpc)."
            )
        text = _COMMENT.sub(_without_comment, decode(read_bytes(path)))
        found = re.search(r"^\s*function\s+\[?\s*(\w+)\s*\]?\s*=", text, re.MULTILINE)
        self._struct = found[1] if found else "mpc"
        self._fields: dict[str, tuple[int, str]] = {}
        line, counted = 1, 0
        for statement in _STATEMENT.finditer(text):
            if code := statement[0].strip():
                start = statement.start() + statement[0].index(code[0])
                line, counted = line + _line_ends(text[counted:start]), start
                self._take(code, line)
        for name in ("bus", "gen", "branch"):
            self._require(name)

    @property
    def names(self) -> list[str]:
        return list(self._fields)

    def number(self, name: str) -> float:
        line, text = self._require(name)
        if not (value := _number(text.strip("[] "))) > 0:
            raise StudyError(f"{self.source}, line {line}: `{name}` must be a number above 0.")
        return value

    def matrix(self, name: str, *, ragged: bool = False) -> Matrix:
        line, text = self._require(name)
        rows, lines = [], []
        for one in text[1:-1].split("\n"):
            for row in filter(None, map(str.split, one.replace(",", " ").split(";"))):
                rows.append(row)
                lines.append(line)
            line += 1 + one.count(_CONTINUED)
        lengths = np.array([len(row) for row in rows], np.int64)
        values = np.full((len(rows), lengths.max(initial=0)), np.nan)
        for i, row in enumerate(rows):
            values[i, : len(row)] = [_number(cell) for cell in row]
        matrix = Matrix(self.source, name, values, lines)
        if rows and not ragged:
            usual = np.bincount(lengths).argmax()
            matrix.refuse(
                lengths != usual, f"does not have the other rows' {usual} numbers. Correct it."
            )
        return matrix

    def texts(self, name: str, count: int) -> list[str]:
        if name not in self._fields:
            return [""] * count
        line, text = self._fields[name]
        if len(texts := [found[1:-1].strip() for found in re.findall(_STRING, text)]) != count:
            raise StudyError(
                f"{self.source}, line {line}: `{name}` has {len(texts)} names for {count} rows. "
                "Give one for each."
            )
        return texts

    def _take(self, code: str, line: int) -> None:
        if (found := _FIELD.fullmatch(code)) and found[1] == self._struct:
            value = found[3].strip()
            is_table = value[:1] + value[-1:] in ("[]", "{}") and f"{self._struct}." not in value
            if found[2] not in self._fields and (is_table or _SCALAR.fullmatch(value)):
                self._fields[found[2]] = line, value
                return
        target, is_assignment, value = code.partition("=")
        is_aside = is_assignment and not re.search(rf"\b({self._struct}|if|for|while)\b", target)
        if not _HARMLESS.fullmatch(code) and (not is_aside or re.search(r"\b(eval|load)", value)):
            raise StudyError(
                f"{self.source}, line {line}: has code that may change its tables "
                f"({' '.join(code.split())[:60]}), and the file is never run. In MATPOWER, write "
                "the result out with savecase('plain.m', loadcase(...)), and give that."
            )

    def _require(self, name: str) -> tuple[int, str]:
        if name not in self._fields:
            raise StudyError(
                f"{self.source}: has no `{self._struct}.{name}`, which the study needs. Add it, in "
                "version 2 of MATPOWER's case format."
            )
        return self._fields[name]


def _without_comment(found: re.Match[str]) -> str:
    return found[1] or (_CONTINUED if found[2] else "\n" * found[0].count("\n"))


def _line_ends(text: str) -> int:
    return text.count("\n") + text.count(_CONTINUED)


def _number(cell: str) -> float:
    above, divides, below = cell.partition("/")
    try:
        return float(above) / float(below) if divides else float(above)
    except (ValueError, ZeroDivisionError):
        return np.nan
