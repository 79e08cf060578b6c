"""Gives a sheet's rows of data in blocks of some thousand rows each."""

import io
from collections.abc import Collection, Generator, Iterator, Mapping
from dataclasses import dataclass
from itertools import dropwhile, islice, zip_longest
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Bools, Ints
from scenario_dispatch.readers.metered.cells import BLOCK_ROWS, CsvText, Sheet, text_of
from scenario_dispatch.readers.metered.coded import Coded, as_cell
from scenario_dispatch.readers.metered.data_rows import data_rows
from scenario_dispatch.readers.metered.layout import Layout

_BLANKS = ["", "NA", "N/A", "n/a", "NaN", "nan", "null", "NULL"]


@dataclass(frozen=True)
class Block:
    lines: Ints
    columns: Mapping[int, Any]  # by position, each an array of numpy's or of pandas'
    cell_counts: Ints  # of each row that has more than the table has columns; otherwise 0

    @classmethod
    def of_frame(cls, frame: pd.DataFrame, positions: Collection[int]) -> "Block":
        """The frame's index is the number of each row, and its columns are named by position."""
        columns = {position: frame[position].array for position in positions}
        return cls(frame.index.to_numpy(np.intc), columns, np.zeros(len(frame), np.intc))

    def select(self, rows: Bools) -> "Block":
        columns = {position: column[rows] for position, column in self.columns.items()}
        return Block(self.lines[rows], columns, self.cell_counts[rows])

    def coded(self, position: int) -> Coded:
        return Coded.of(self.columns[position])

    def text(self, row: int, position: int) -> str:
        return text_of(as_cell(self.columns[position][row]))


def blocks(
    sheet: Sheet, layout: Layout, columns: Collection[int], number_columns: Collection[int]
) -> Iterator[Block]:
    """Each block has those `columns`. The `number_columns` may be parsed already."""
    if sheet.blocks:
        yield from (Block.of_frame(frame, columns) for frame in sheet.blocks())
        return
    first_line: int | None = layout.head.first_line
    if sheet.text and sheet.style.decimal == ".":
        first_line = yield from _plain_blocks(sheet.text, layout, columns, number_columns)
    if first_line is not None:
        yield from _blocks_from_rows(sheet, layout, columns, number_columns, first_line)


def _plain_blocks(
    text: CsvText, layout: Layout, columns: Collection[int], number_columns: Collection[int]
) -> Generator[Block, None, int | None]:
    """Let pandas split the text, which is several times quicker, for as long as nothing is odd.

    Returns the first line that is still to be read, or None if there is none.
    """
    line = layout.head.first_line
    for i, block in enumerate(text.blocks()):
        if i == 0:
            *above_data, block = block.split("\n", layout.head.first_line - 1)
            if len(above_data) != layout.head.first_line - 1:
                return line
        frame = _parsed(block, text.delimiter, layout, number_columns)
        if frame is None:
            return line
        frame.index += line
        line += len(frame)
        yield Block.of_frame(frame, columns)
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
            dtype={i: float if i in number_columns else object for i in range(layout.head.width)},
            keep_default_na=False,
            na_values=dict.fromkeys(number_columns, _BLANKS),
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except ValueError:
        return None
    line_count = block.count("\n") + (not block.endswith("\n"))
    if frame.shape != (line_count, layout.head.width) or "\0" in block:
        return None
    # A row that starts otherwise may repeat the header, with its columns in another order.
    dates = frame[layout.time.date_column].dropna().unique()
    are_dates = all(date[:1].isdigit() for date in dates if date)
    are_finite = not np.isinf(frame[list(number_columns)].to_numpy()).any()
    return frame if are_dates and are_finite else None


def _blocks_from_rows(
    sheet: Sheet,
    layout: Layout,
    columns: Collection[int],
    number_columns: Collection[int],
    first_line: int,
) -> Iterator[Block]:
    width = layout.head.width
    rows = dropwhile(lambda row: row[0] < first_line, data_rows(sheet, layout, columns))
    while block := list(islice(rows, BLOCK_ROWS)):
        lines, by_row = zip(*block, strict=True)
        by_position = dict(enumerate(zip_longest(*(row[:width] for row in by_row), fillvalue="")))
        by_column = {}
        for position in columns:
            cells = by_position.get(position, [""] * len(lines))
            numbers = sheet.style.plain_numbers(cells) if position in number_columns else None
            by_column[position] = np.array(cells, object) if numbers is None else numbers
        counts = [len(row) if any(map(text_of, row[width:])) else 0 for row in by_row]
        yield Block(np.array(lines, np.intc), by_column, np.array(counts))
