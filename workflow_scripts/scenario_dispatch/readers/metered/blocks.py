"""Gives a sheet's rows of data as pandas frames of some thousand rows each.

A frame's index is the number of each row, and its columns are named by their positions from 0.
"""

import io
from collections.abc import Collection, Generator, Iterator
from itertools import dropwhile, islice

import numpy as np
import pandas as pd

from scenario_dispatch.readers.metered.cells import BLOCK_ROWS, CsvText, Sheet, cell_at, text_of
from scenario_dispatch.readers.metered.data_rows import data_rows
from scenario_dispatch.readers.metered.layout import Layout

CELL_COUNT = "cells"  # if a frame has this column: 0, or the number of cells in a row with too many
_BLANKS = ["", "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL"]


def blocks(
    sheet: Sheet, layout: Layout, columns: Collection[int], number_columns: Collection[int]
) -> Iterator[pd.DataFrame]:
    """Each frame has at least those `columns`. The `number_columns` may be parsed already."""
    if sheet.blocks:
        yield from sheet.blocks()
        return
    first_line: int | None = layout.first_line
    if sheet.text and sheet.style.decimal == ".":
        first_line = yield from _plain_blocks(sheet.text, layout, number_columns)
    if first_line is not None:
        yield from _blocks_from_rows(sheet, layout, columns, first_line)


def _plain_blocks(
    text: CsvText, layout: Layout, number_columns: Collection[int]
) -> Generator[pd.DataFrame, None, int | None]:
    """Let pandas split the text, which is several times quicker, for as long as nothing is odd.

    Returns the first line that is still to be read, or None if there is none.
    """
    line = layout.first_line
    for i, block in enumerate(text.blocks()):
        if i == 0:
            *above_data, block = block.split("\n", layout.first_line - 1)
            if len(above_data) != layout.first_line - 1:
                return line
        frame = _parsed(block, text.delimiter, layout, number_columns)
        if frame is None:
            return line
        frame.index += line
        line += len(frame)
        yield frame
    return None


def _parsed(
    block: str, delimiter: str, layout: Layout, number_columns: Collection[int]
) -> pd.DataFrame | None:
    """None unless each line is one row of data, with plain numbers."""
    try:
        frame = pd.read_csv(
            io.StringIO(block),
            sep=delimiter,
            header=None,
            dtype={i: float if i in number_columns else object for i in range(layout.width)},
            keep_default_na=False,
            na_values=dict.fromkeys(number_columns, _BLANKS),
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except ValueError:
        return None
    line_count = block.count("\n") + (not block.endswith("\n"))
    if frame.shape != (line_count, layout.width) or "\0" in block:
        return None
    # A row that starts otherwise may repeat the header, with its columns in another order.
    dates = frame[layout.time.date_column].dropna().unique()
    are_dates = all(date[:1].isdigit() for date in dates if date)
    are_finite = not np.isinf(frame[list(number_columns)].to_numpy()).any()
    return frame if are_dates and are_finite else None


def _blocks_from_rows(
    sheet: Sheet, layout: Layout, columns: Collection[int], first_line: int
) -> Iterator[pd.DataFrame]:
    width = layout.width
    rows = dropwhile(lambda row: row[0] < first_line, data_rows(sheet, layout, columns))
    while block := list(islice(rows, BLOCK_ROWS)):
        by_column: dict[int | str, list[str | float]] = {
            position: [cell_at(cells, position) for _, cells in block] for position in columns
        }
        by_column[CELL_COUNT] = [
            len(cells) if len(cells) > width and any(map(text_of, cells[width:])) else 0
            for _, cells in block
        ]
        yield pd.DataFrame(by_column, index=[line for line, _ in block], dtype=object)
