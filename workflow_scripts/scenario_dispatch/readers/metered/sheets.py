"""The files under a path, and their rows: of a CSV or Parquet file, or of a workbook's sheet."""

import csv
import glob
import io
import logging
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import partial
from numbers import Number
from pathlib import Path
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.archives import ARCHIVES, TABLES, ZIP_MARK, contents
from scenario_dispatch.readers.metered.timestamps import STAMP
from scenario_dispatch.readers.numbers import NumberStyle
from scenario_dispatch.readers.table import is_litter
from scenario_dispatch.readers.text import decode

log = logging.getLogger(__name__)
DAY_ZERO = datetime(1899, 12, 30)  # from which a spreadsheet counts days
_A_WHOLE_DAY = (date(1900, 1, 1), date(1904, 1, 2))
HEAD_ROWS = 500
MAX_LINES_IN_A_ROW = 20
_WORKBOOK_MARKS = (ZIP_MARK, b"\xd0\xcf\x11\xe0")

Cell = str | float  # a workbook's numbers stay numbers
Row = tuple[int, list[Cell]]  # with the number that an editor shows for it


@dataclass(frozen=True)
class Sheet:
    source: str
    rows: Callable[[], Iterator[Row]]
    style: NumberStyle
    day_zero: datetime = DAY_ZERO
    value_column: int | None = None  # where the layout leaves no doubt of it
    counts_hours: bool = False  # its times were the numbers of each day's hours

    def number(self, cell: Cell) -> float:
        return self.style.parse(cell) if isinstance(cell, str) else cell


def list_files(path: str, key: str) -> list[Path]:
    """A file, the tables in a folder and below it, or those that a pattern matches."""
    root = Path(path).expanduser()
    if root.is_file():
        return [root]
    if root.is_dir():
        found = [file for file in root.rglob("*") if not is_litter(file.relative_to(root).parts)]
    else:
        matches = map(Path, glob.glob(str(root), recursive=True))  # noqa: PTH207 (may be absolute)
        found = [file for file in matches if not is_litter((file.name,))]
    files = sorted(file for file in found if file.is_file())
    tables = [file for file in files if file.suffix.lower() in TABLES + ARCHIVES]
    if not tables:
        raise StudyError(
            f"{key}.path: {path} is no table or archive, and holds or matches none. Give a "
            "file, a folder, or a pattern such as data/*wind*.csv."
        )
    for file in files:
        if file not in tables:
            log.warning(f"{file}: is no table or archive by its name, and is passed over.")
    return tables


def read_sheets(path: Path) -> Iterator[Sheet]:
    for source, data in contents(path):
        if data.startswith(_WORKBOOK_MARKS):
            yield from _workbook(source, data)
        elif data.startswith(b"PAR1"):
            yield _parquet(source, data)
        else:
            text = decode(data)
            head = text[:200_000]
            delimiter = max(",;\t|", key=partial(_rows_with_a_stamp, head))
            style = NumberStyle.of(text[:2_000_000] + text[-2_000_000:], delimiter)
            yield Sheet(source, partial(_split, text, delimiter, source), style)


def _rows_with_a_stamp(head: str, delimiter: str) -> tuple[int, int]:
    """And, for files whose stamps are plain numbers, the rows that are split at all."""
    lines = head.split("\n")[:HEAD_ROWS]
    rows = [
        next(csv.reader([x[:100_000]], delimiter=delimiter), []) for x in lines if "\0" not in x
    ]
    rows = [row for row in rows if len(row) > 1]
    return sum(any(STAMP.fullmatch(cell.strip()) for cell in row) for row in rows), len(rows)


def _split(text: str, delimiter: str, source: str) -> Iterator[Row]:
    reader, line = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num - line > MAX_LINES_IN_A_ROW:
                raise csv.Error("a quotation mark that is never closed")
            yield line, list(cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise StudyError(
            f"{source}, row {line}: cannot be split into its columns ({error}). Correct the row."
        ) from None


def _lines(text: str) -> Iterator[str]:
    """A block at a time, since a list of all would take several times the text's memory."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 2**20) + 1 or len(text)
        yield from (f"{line}\n" for line in text[start:end].removesuffix("\n").split("\n"))
        start = end


def _workbook(source: str, data: bytes) -> Iterator[Sheet]:
    try:
        # By content: operators publish .xlsx files under the name .xls.
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            for name in book.sheet_names:
                sheet = book.get_sheet_by_name(name)
                table = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
                for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
                    _spread(table[top : bottom + 1], left, right)
                texts = (c for cells in table[:50_000] for c in cells if isinstance(c, str))
                style, rows = NumberStyle.of("\n".join(texts), ";"), list(enumerate(table, 1))
                yield Sheet(f"{source}, sheet {name!r}", rows.__iter__, style, _day_zero(data))
    except CalamineError as error:
        raise StudyError(
            f"{source}: cannot be read as a workbook ({error}). Remove its password, or fetch it "
            "again."
        ) from None


def _spread(rows: list[list[Cell]], left: int, right: int) -> None:
    """A merged heading stands over all its columns, and a merged date beside all its rows."""
    if rows and isinstance(text := rows[0][left] if left < len(rows[0]) else None, str):
        is_title = right - left + 1 >= len(rows[0]) - 1 and left == 0
        for cells in rows if STAMP.fullmatch(text) else rows[: not is_title]:
            cells[left : right + 1] = [text] * len(cells[left : right + 1])


def _day_zero(data: bytes) -> datetime:
    """Calamine heeds the 1904 date system in cells formatted as dates, but does not name it."""
    if data.startswith(ZIP_MARK):
        with zipfile.ZipFile(io.BytesIO(data)) as book:
            names = [name for name in book.namelist() if name.endswith("workbook.xml")]
            is_1904 = any(re.search(rb'date1904="(1|true)"', book.read(name)) for name in names)
    else:
        is_1904 = (
            b"\x22\x00\x02\x00\x01\x00" in data[: data.find(b"\x85\x00")]
        )  # BIFF's Date1904 record
    return datetime(1904, 1, 1) if is_1904 else DAY_ZERO


def _parquet(source: str, data: bytes) -> Sheet:
    import pandas as pd

    try:
        from pyarrow import parquet

        frame = pd.read_parquet(io.BytesIO(data))
        schema = parquet.ParquetFile(io.BytesIO(data)).schema
    except ImportError:
        raise StudyError(
            f"{source}: is a Parquet file, which needs pyarrow. Install it: pip install pyarrow."
        ) from None
    except (OSError, ValueError) as error:
        raise StudyError(
            f"{source}: cannot be read as Parquet ({error}). Fetch it again."
        ) from None
    frame = frame.reset_index(drop=pd.api.types.is_integer_dtype(frame.index))
    # Spark and Hive write timestamps of this type in UTC, and the file names no zone for them.
    for name in {column.name for column in schema if column.physical_type == "INT96"}:
        name = "index" if name == "__index_level_0__" else name
        if name in frame and frame[name].dt.tz is None:
            frame[name] = frame[name].dt.tz_localize("UTC")

    def rows() -> Iterator[Row]:
        yield 0, [str(name) for name in frame.columns]
        for line, values in enumerate(frame.itertuples(index=False, name=None), 1):
            yield line, ["" if pd.isna(value) else _cell(value) for value in values]

    return Sheet(source, rows, NumberStyle("."))


def _cell(value: Any) -> Cell:
    if isinstance(value, str | float):
        return value
    if type(value) is date and value in _A_WHOLE_DAY:  # 24:00 in a cell that is formatted as a time
        value = timedelta(days=1)
    if isinstance(value, timedelta | time):
        if isinstance(value, time):
            value = datetime.combine(date.min, value) - datetime.min
        seconds = round(value.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return float(value) if isinstance(value, Number) and not isinstance(value, bool) else str(value)  # type: ignore[arg-type]


def text_of(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def cell_at(cells: list[Cell], position: int) -> Cell:
    return cells[position] if position < len(cells) else ""
