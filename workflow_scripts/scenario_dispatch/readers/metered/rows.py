"""Reads a sheet's rows into arrays. There may be millions, so it takes a block at a time."""

import logging
import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.metered.blocks import Block, blocks
from scenario_dispatch.readers.metered.cells import Cell, Sheet, text_of
from scenario_dispatch.readers.metered.coded import Coded, combined
from scenario_dispatch.readers.metered.head import Recogniser
from scenario_dispatch.readers.metered.layout import Layout
from scenario_dispatch.readers.metered.patterns import TIME_OF_DAY, clock_of
from scenario_dispatch.readers.metered.sheet_rows import SheetRows
from scenario_dispatch.readers.metered.stamps import Stamp
from scenario_dispatch.readers.metered.timestamps import Timestamps
from scenario_dispatch.readers.text import clean_name, normalised

log = logging.getLogger(__name__)


@lru_cache(maxsize=4096)
def comparable(cell: Cell) -> str:
    return normalised(clean_name(text_of(cell)))


def read_rows(
    sheet: Sheet,
    layout: Layout,
    filters: Mapping[int, str],
    number_columns: Sequence[int],
    label_columns: Sequence[int],
) -> SheetRows:
    """`filters` gives by position the value that a row must have to be read."""
    extra = (layout.repeat_flag_column, layout.horizon_column)
    label_columns = [*label_columns, *(position for position in extra if position is not None)]
    text_columns = {*layout.time_columns, *label_columns, *filters}
    columns = {*text_columns, *number_columns}
    parts, undated_lines = [], []
    for block in blocks(sheet, layout, columns, columns - text_columns):
        for position, wanted in filters.items():
            block = block.select(block.coded(position).mapped(comparable).where(wanted.__eq__))
        part, undated = _read_block(sheet, layout, block, number_columns, label_columns)
        parts.append(part)
        undated_lines += undated
    if undated_lines:
        log.warning(
            f"{sheet.source}, row {undated_lines[0]}: has a value but no date, and is skipped "
            f"({len(undated_lines)} such rows in all)."
        )
    return SheetRows.joined(parts)


def _read_block(
    sheet: Sheet,
    layout: Layout,
    block: Block,
    number_columns: Sequence[int],
    label_columns: Sequence[int],
) -> tuple[SheetRows, list[int]]:
    """Also return the lines that have a value but no date, such as a total."""
    values, unreadable = zip(
        *(_numbers(sheet, layout, block, i) for i in number_columns), strict=True
    )
    by_row = np.column_stack(values)
    has_value = np.asarray(~np.isnan(by_row).all(axis=1))

    timestamps, is_kept = _timestamps(sheet, layout, block, layout.time)
    is_undated = has_value & ~is_kept
    _require_no_mistyped_date(sheet, block, layout.time, is_undated)
    _require_no_extra_cells(sheet, layout, block, is_kept)
    issued = None
    if layout.issue and layout.issue is not layout.time:
        issued, has_issue = _timestamps(sheet, layout, block, layout.issue)
        _require_issue(sheet, block, layout.issue, is_kept & has_value & ~has_issue)
        is_kept &= has_issue

    labels = {position: block.coded(position) for position in label_columns}
    rows = SheetRows(timestamps, issued, by_row, list(unreadable), labels, layout.horizon_column)
    return rows.select(np.flatnonzero(is_kept)), block.lines[is_undated].tolist()


def _numbers(
    sheet: Sheet, layout: Layout, block: Block, position: int
) -> tuple[Floats, dict[int, str]]:
    """A column's numbers, and by line its cells that were meant as numbers but are none."""
    column = block.columns[position]
    if column.dtype.kind in "fiu":
        return np.asarray(column, float), {}

    def is_unreadable(cell: Cell) -> bool:
        has_digit = re.match(r"[^#]*\d", text_of(cell)) is not None  # as #DIV/0! has not
        # Where downloads were joined, a row may repeat the headings after its timestamp.
        return has_digit and not layout.header.has(text_of(cell))

    coded = block.coded(position)
    numbers = np.array([sheet.number(cell) for cell in coded.cells], float)
    bad = [i for i in np.flatnonzero(np.isnan(numbers)) if is_unreadable(coded.cells[i])]
    rows = np.flatnonzero(np.isin(coded.index, bad))
    unreadable = {int(block.lines[row]): text_of(coded.cells[coded.index[row]]) for row in rows}
    return numbers[coded.index], unreadable


def _timestamps(
    sheet: Sheet, layout: Layout, block: Block, stamp: Stamp
) -> tuple[Timestamps, Bools]:
    """The timestamps in the stamp's columns, and which rows have one."""
    columns = [block.coded(position) for position in stamp.columns]
    _, rows, index = np.unique(combined(columns), return_index=True, return_inverse=True)
    distinct = zip(
        *([one.cells[i] for i in one.index[rows].tolist()] for one in columns), strict=True
    )
    pairs = [_date_and_clock(layout.head.timestamp, stamp, *cells) for cells in distinct]
    index = index.astype(np.intc)
    dates = Coded([date for date, _ in pairs], index)
    clocks = Coded([clock for _, clock in pairs], index)
    counts_hours = stamp.counts_hours or sheet.counts_hours
    return Timestamps(sheet.source, block.lines, dates, clocks, counts_hours), dates.where(bool)


def _date_and_clock(
    recognise: Recogniser, stamp: Stamp, date: Cell, *others: Cell
) -> tuple[str, str]:
    """The texts of a date and a time of day, from the cells of a stamp's columns, or empty ones."""
    timestamp = recognise(date)
    if timestamp is None:
        return "", ""
    if stamp.time_column is None:
        clock = clock_of(timestamp)
    else:
        clock = _separate_clock(text_of(others[0]), stamp.counts_hours)
    if stamp.zone_column is not None:
        clock = f"{clock or '0:00'} {text_of(others[-1])}".strip()
    return timestamp["date"], clock


def _separate_clock(text: str, counts_hours: bool) -> str:
    """The time of day from a column of its own. A bad one is refused when it is parsed."""
    if counts_hours:
        text = re.sub(r"[.,]0+$", "", text) + ":00"
    if match := TIME_OF_DAY.fullmatch(text):
        return clock_of(match)
    return text or "?"  # an empty text would mean midnight


def _require_no_mistyped_date(sheet: Sheet, block: Block, stamp: Stamp, is_undated: Bools) -> None:
    for row in np.flatnonzero(is_undated).tolist():
        if (text := block.text(row, stamp.date_column))[:1].isdigit():
            raise StudyError(
                f"{sheet.source}, row {block.lines[row]}: {text[:40]!r} is not a date and time. "
                "Write it as in the other rows, or delete the row."
            )


def _require_no_extra_cells(sheet: Sheet, layout: Layout, block: Block, is_kept: Bools) -> None:
    is_too_long = is_kept & (block.cell_counts > layout.head.width)
    if is_too_long.any():
        row = first_true(is_too_long)
        raise StudyError(
            f"{sheet.source}, row {block.lines[row]}: has {block.cell_counts[row]} cells, and the "
            f"table has {layout.head.width} columns. Put quotes around any number that contains a "
            "comma."
        )


def _require_issue(sheet: Sheet, block: Block, stamp: Stamp, lacks_issue: Bools) -> None:
    if lacks_issue.any():
        row = first_true(lacks_issue)
        text = block.text(row, stamp.date_column)
        raise StudyError(
            f"{sheet.source}, row {block.lines[row]}: {stamp.name} is {text[:40]!r}, which is not "
            "a time of issue. Write it as in the other rows, or delete the row."
        )
