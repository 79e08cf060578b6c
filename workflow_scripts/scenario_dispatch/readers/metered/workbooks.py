"""Reads the sheets of an Excel workbook, `.xlsx` or `.xls`."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from datetime import datetime
from functools import partial

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.archives import ZIP_SIGNATURE
from scenario_dispatch.readers.files import MAX_TEXT_BYTES
from scenario_dispatch.readers.metered.cells import DAY_ZERO, Cell, Sheet, to_cell
from scenario_dispatch.readers.metered.patterns import TIMESTAMP
from scenario_dispatch.readers.numbers import NumberStyle

WORKBOOK_SIGNATURES = (ZIP_SIGNATURE, b"\xd0\xcf\x11\xe0")
# Two records of the .xls format: "dates count from 1904", and the first sheet's entry after it.
_XLS_DATE_1904 = b"\x22\x00\x02\x00\x01\x00"
_XLS_SHEET_ENTRY = b"\x85\x00"
# Calamine makes every cell from A1 to the last, also the empty ones. An .xls sheet has fewer.
MAX_CELLS = 20_000_000
# In a sheet's XML, a cell that is not empty.
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')


def read_workbook(source: str, data: bytes) -> Iterator[Sheet]:
    try:
        if data.startswith(ZIP_SIGNATURE):
            _require_limited(source, data)
        # It is opened by content, because operators publish .xlsx files under the name .xls.
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            for name in book.sheet_names:
                table = _cells_of(book.get_sheet_by_name(name))
                texts = [cell for row in table[:50_000] for cell in row if isinstance(cell, str)]
                yield Sheet(
                    source=f"{source}, sheet {name!r}",
                    rows=partial(enumerate, table, start=1),
                    style=NumberStyle.of("\n".join(texts), ";"),
                    day_zero=_day_zero(data),
                )
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise StudyError(
            f"{source}: cannot be read as a workbook ({error}). Remove its password, or fetch it "
            "again."
        ) from None


def _require_limited(source: str, data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        if sum(part.file_size for part in book.infolist()) > MAX_TEXT_BYTES:
            raise StudyError(f"{source}: holds over 1 GiB. Keep only the years that are needed.")
        for name in book.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                cells = _FILLED_CELL.finditer(book.read(name))
                _require_few_cells(source, {cell[1].decode(): int(cell[2]) for cell in cells})


def _require_few_cells(source: str, last_rows: dict[str, int]) -> None:
    """`last_rows` has the last row that is filled in each column, by the column's letters."""
    if not last_rows:
        return
    lowest = max(last_rows, key=last_rows.__getitem__)
    rightmost = max(last_rows, key=lambda letters: (len(letters), letters))
    width = sum((ord(one) - ord("A") + 1) * 26**i for i, one in enumerate(reversed(rightmost)))
    if width * last_rows[lowest] > MAX_CELLS:
        cells = dict.fromkeys(f"{letters}{last_rows[letters]}" for letters in (lowest, rightmost))
        raise StudyError(
            f"{source}: a sheet reaches to {' and '.join(cells)}, and the limit is {MAX_CELLS:,} "
            "cells from A1. Clear any stray cell, or save the table as CSV."
        )


def _cells_of(sheet: CalamineSheet) -> list[list[Cell]]:
    table = [[to_cell(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        _unmerge(table[top : bottom + 1], left, right)
    return table


def _unmerge(rows: list[list[Cell]], left: int, right: int) -> None:
    """Copy a merged heading to all its columns, and a merged date to all its rows too."""
    if not rows or left >= len(rows[0]):
        return
    text = rows[0][left]
    if not isinstance(text, str):
        return
    if not TIMESTAMP.fullmatch(text):
        is_title = left == 0 and right >= len(rows[0]) - 2
        if is_title:
            return
        rows = rows[:1]
    for cells in rows:
        for position in range(left, min(right + 1, len(cells))):
            cells[position] = text


def _day_zero(data: bytes) -> datetime:
    """The day from which the workbook counts. Calamine applies it to dates but does not tell it."""
    if data.startswith(ZIP_SIGNATURE):
        with zipfile.ZipFile(io.BytesIO(data)) as book:
            names = [name for name in book.namelist() if name.endswith("workbook.xml")]
            is_1904 = any(re.search(rb'date1904="(1|true)"', book.read(name)) for name in names)
    else:
        is_1904 = _XLS_DATE_1904 in data[: data.find(_XLS_SHEET_ENTRY)]
    return datetime(1904, 1, 1) if is_1904 else DAY_ZERO
