"""The `Sheet`: the rows of cells that a CSV file, a workbook and a Parquet file all become."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from numbers import Number
from typing import Any

from scenario_dispatch.readers.numbers import NumberStyle

DAY_ZERO = datetime(1899, 12, 30)  # from which most spreadsheets count days
HEAD_ROWS = 500  # the layout of a sheet is worked out from this many rows at its start
BLOCK_ROWS = 50_000  # a large sheet is read this many rows at a time
# A cell that is formatted as a time and holds 24:00 arrives as one of these dates.
_ONE_WHOLE_DAY = (date(1900, 1, 1), date(1904, 1, 2))

Cell = str | float  # a workbook's numbers stay numbers
Cells = Sequence[Cell]
Row = tuple[int, Cells]  # the number that an editor shows for the row, and its cells


@dataclass(frozen=True)
class CsvText:
    blocks: Callable[[], Iterator[str]]  # of whole lines; each call starts again at the first
    delimiter: str


@dataclass(frozen=True)
class Sheet:
    source: str  # its name in messages
    rows: Callable[[], Iterator[Row]]  # each call starts again at the first row
    style: NumberStyle
    day_zero: datetime = DAY_ZERO
    # Where one of these is set, it holds the same rows in a form that is quicker to read.
    text: CsvText | None = None
    blocks: Callable[[], Iterator[Any]] | None = None  # pandas frames, for `Block.of_frame`
    from_path: tuple[str, ...] = ()  # the headings of the columns that its path has added
    # These two are set only for a sheet that had a row for each day. See `day_rows`.
    value_column: int | None = None
    counts_hours: bool = False  # its times were the numbers of each day's hours

    def with_rows(self, rows: Callable[[], Iterator[Row]]) -> "Sheet":
        return replace(self, rows=rows, text=None, blocks=None)

    def number(self, cell: Cell) -> float:
        """The cell's value, or NaN."""
        return self.style.parse(cell) if isinstance(cell, str) else cell


def to_cell(value: Any) -> Cell:
    """Convert a value from a workbook or from pandas. Dates and times become text."""
    if isinstance(value, str | float):
        return value
    if type(value) is date and value in _ONE_WHOLE_DAY:
        return "24:00:00"
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        seconds = round(value.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if isinstance(value, datetime):
        rounded = value + timedelta(seconds=0.5)
        return rounded.isoformat(" ", "seconds")
    if isinstance(value, Number) and not isinstance(value, bool):
        return float(value)  # type: ignore[arg-type]
    return str(value)


def text_of(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def cell_at(cells: Cells, position: int) -> Cell:
    """The cell at that position, which is empty beyond the end of a short row."""
    return cells[position] if position < len(cells) else ""


def text_at(cells: Cells, position: int) -> str:
    return text_of(cell_at(cells, position))
