"""The files under a path, and their rows: of a CSV file, or of each sheet of a workbook."""

import csv
import glob
import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.stamps import STAMP
from scenario_dispatch.readers.numbers import NumberStyle
from scenario_dispatch.readers.table import is_litter, read_bytes
from scenario_dispatch.readers.text import decode

log = logging.getLogger(__name__)
ENDINGS = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm")
HEAD_ROWS = 500
MAX_LINES_IN_A_ROW = 20
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

Cell = str | float  # a workbook's numbers stay numbers
Row = tuple[int, list[Cell]]  # with the number that an editor shows for it


@dataclass(frozen=True)
class Sheet:
    source: str
    rows: Callable[[], Iterator[Row]]
    style: NumberStyle
    is_in_workbook: bool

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
    tables = [file for file in files if file.suffix.lower() in ENDINGS]
    if not tables:
        raise StudyError(
            f"{key}.path: {path} is no CSV file or workbook, and holds or matches none. Give a "
            "file, a folder, or a pattern such as data/*wind*.csv."
        )
    for file in files:
        if file not in tables:
            log.warning(f"{file}: is no CSV file or workbook by its name, and is passed over.")
    return tables


def read_sheets(path: Path) -> Iterator[Sheet]:
    data = read_bytes(path)
    if data.startswith(_WORKBOOK_MARKS):
        yield from _workbook(path)
        return
    text = decode(data)
    del data
    head = text[:200_000]
    delimiter = max(",;\t|", key=lambda delimiter: _rows_with_a_stamp(head, delimiter))
    style = NumberStyle.of(text[:2_000_000] + text[-2_000_000:], delimiter)
    yield Sheet(str(path), partial(_split, text, delimiter, str(path)), style, False)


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


def _workbook(path: Path) -> Iterator[Sheet]:
    try:
        # By content: operators publish .xlsx files under the name .xls.
        with path.open("rb") as stream, CalamineWorkbook.from_filelike(stream) as book:
            for name in book.sheet_names:
                table = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                rows = [(i, [_cell(value) for value in row]) for i, row in enumerate(table, 1)]
                texts = (
                    c for _, cells in islice(rows, 50_000) for c in cells if isinstance(c, str)
                )
                style = NumberStyle.of("\n".join(texts), ";")
                yield Sheet(f"{path}, sheet {name!r}", rows.__iter__, style, True)
    except CalamineError as error:
        raise StudyError(
            f"{path}: cannot be read as a workbook ({error}). Unzip it if it is an archive, "
            "remove its password, or fetch it again."
        ) from None


def _cell(value: Any) -> Cell:
    if isinstance(value, str | float):
        return value
    if isinstance(value, timedelta | time):  # a time of day, which may be 24:00
        if isinstance(value, time):
            value = datetime.combine(date.min, value) - datetime.min
        seconds = round(value.total_seconds())
        return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    return str(value) if isinstance(value, bool | date) else float(value)
