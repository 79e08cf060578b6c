"""Parses numbers as spreadsheets write them, with decimal commas and thousands separators."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_NOT_PLAIN = re.compile(r"[^0-9.-]")
_GROUPED_BY_SPACES = re.compile(r"[+-]?\d{1,3}([ \u00a0\u202f'’]\d{3})+([.,]\d+)?")
_GROUPED_BY = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?"),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?"),
}


@dataclass(frozen=True)
class NumberStyle:
    """How one file writes numbers."""

    decimal: str | None  # the decimal mark, or None if the file does not show which it uses

    @classmethod
    def of(cls, text: str, delimiter: str) -> "NumberStyle":
        shows_point = _shows_decimal_mark(text, ".", delimiter)
        shows_comma = _shows_decimal_mark(text, ",", delimiter)
        if shows_point != shows_comma:
            return cls("." if shows_point else ",")
        has_quoted_commas = '"' in text and re.search(r'"[ +-]*\d+,\d', text) is not None
        return cls("." if delimiter == "," and not has_quoted_commas else None)

    def is_ambiguous(self, cell: str) -> bool:
        """Whether the cell is like `1,234` or `1.234`, and the decimal mark is not known."""
        return self.decimal is None and bool(re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", cell))

    def plain_numbers(self, cells: Sequence[Any]) -> Floats | None:
        """The values of all cells at once, which is quicker. None unless each is like `-12.5`."""
        try:
            is_plain = self.decimal == "." and not _NOT_PLAIN.search("".join(cells))
            return np.fromiter(map(float, cells), float) if is_plain else None
        except (TypeError, ValueError):  # a workbook's number, or a cell such as `-`
            return None

    def parse(self, cell: str) -> float:
        """The cell's value, or NaN if it is not a finite number."""
        if cell.isascii() and cell.isdigit():
            return float(cell)
        cell = cell.strip().replace("−", "-")
        if self.is_ambiguous(cell):
            return math.nan
        if _GROUPED_BY_SPACES.fullmatch(cell):
            cell = re.sub(r"[^\d.,+-]", "", cell)
        for mark, grouped in _GROUPED_BY.items():
            is_decimal_mark = mark == self.decimal and cell.count(".") + cell.count(",") == 1
            if not is_decimal_mark and grouped.fullmatch(cell):
                cell = cell.replace(mark, "")
                break
        cell = cell.replace(",", ".")
        value = float(cell) if _PLAIN.fullmatch(cell) else math.nan
        return value if math.isfinite(value) else math.nan


def parse_ungrouped(cell: str) -> float:
    """Parse a number that has no thousands separator, such as a latitude. NaN if it is none."""
    return NumberStyle(".").parse(cell.replace(",", "."))


def _shows_decimal_mark(text: str, mark: str, delimiter: str) -> bool:
    """Whether some cell of `text` can only be read with `mark` as its decimal mark."""
    if mark not in text:
        return False
    this = re.escape(mark)
    other = re.escape("." if mark == "," else ",")
    proofs = (
        rf"\d+{this}(\d{{1,2}}|\d{{4,}})",  # a group of thousands has three digits,
        rf"(0|\d{{4,}}){this}\d+",  # it never follows a zero or four digits,
        rf"\d+({other}\d{{3}})+{this}\d+",  # and it never follows the other mark
    )
    number = rf"[+-]?({'|'.join(proofs)})([eE][+-]?\d+)?"
    if mark == delimiter:
        return re.search(rf'" *{number} *"', text) is not None
    cell_edge = re.escape(delimiter) + r'"\n'
    return re.search(rf"(?<![^{cell_edge}]) *{number} *(?![^{cell_edge}])", text) is not None
