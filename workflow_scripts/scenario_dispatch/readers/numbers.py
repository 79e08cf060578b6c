"""Numbers as spreadsheets write them: with decimal commas, and with grouped thousands."""

import math
import re
from dataclasses import dataclass

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_SPACED = re.compile(r"[+-]?\d{1,3}([ \u00a0\u202f'’]\d{3})+([.,]\d+)?")
_GROUPED = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?"),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d+)?"),
}


def shows_decimal(text: str, mark: str, delimiter: str) -> bool:
    """Whether some cell of `text` can only be read with `mark` as its decimal mark."""
    if mark not in text:
        return False
    m, other = re.escape(mark), re.escape("." if mark == "," else ",")
    # No group of thousands has other than three digits, or follows a zero or four digits.
    proof = rf"\d+{m}(\d{{1,2}}|\d{{4,}})|(0|\d{{4,}}){m}\d+|\d+({other}\d{{3}})+{m}\d+"
    number = rf"[+-]?({proof})([eE][+-]?\d+)?"
    if mark == delimiter:
        return re.search(rf'" *{number} *"', text) is not None
    edge = re.escape(delimiter) + r'"\n'
    return re.search(rf"(?<![^{edge}]) *{number} *(?![^{edge}])", text) is not None


@dataclass(frozen=True)
class NumberStyle:
    """How one file writes numbers. `decimal` is None where the file does not show it."""

    decimal: str | None

    @classmethod
    def of(cls, text: str, delimiter: str) -> "NumberStyle":
        point, comma = (shows_decimal(text, mark, delimiter) for mark in ".,")
        if point != comma:
            return cls("." if point else ",")
        commas_in_cells = '"' in text and re.search(r'"[ +-]*\d+,\d', text) is not None
        return cls("." if delimiter == "," and not commas_in_cells else None)

    def is_ambiguous(self, cell: str) -> bool:
        """`1,234` and `1.234` are, in a file that does not show its decimal mark."""
        return self.decimal is None and bool(re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", cell))

    def parse(self, cell: str) -> float:
        """The cell's finite value, or NaN."""
        if cell.isascii() and cell.isdigit():
            return float(cell)
        cell = cell.strip().replace("−", "-")
        if self.is_ambiguous(cell):
            return math.nan
        if _SPACED.fullmatch(cell):
            cell = re.sub(r"[^\d.,+-]", "", cell)
        for mark, grouped in _GROUPED.items():
            lone_decimal = mark == self.decimal and sum(map(cell.count, ".,")) == 1
            if not lone_decimal and grouped.fullmatch(cell):
                cell = cell.replace(mark, "")
                break
        cell = cell.replace(",", ".")
        value = float(cell) if _PLAIN.fullmatch(cell) else math.nan
        return value if math.isfinite(value) else math.nan
