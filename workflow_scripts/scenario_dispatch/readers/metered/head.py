"""A sheet's first rows, in which its header, its columns of dates and its first data are found."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from itertools import islice

from scenario_dispatch.readers.metered.cells import (
    HEAD_ROWS,
    Cell,
    Cells,
    Row,
    Sheet,
    cell_at,
    text_of,
)
from scenario_dispatch.readers.metered.day_rows import MIN_TIMES_PER_DAY
from scenario_dispatch.readers.metered.header import Header
from scenario_dispatch.readers.metered.not_found import NotInSheet
from scenario_dispatch.readers.metered.patterns import TIMESTAMP

# Gives a cell as a match of `TIMESTAMP`, or None if it holds no date.
Recogniser = Callable[[Cell], re.Match[str] | None]


@dataclass(frozen=True)
class Head:
    above: list[Row]  # the rows that are not empty, above the data
    header: Header
    first_line: int  # of the data
    sample: list[Cells]  # the first rows of data
    width: int
    date_columns: list[int]  # positions from 0
    has_numeric_dates: bool
    timestamp: Recogniser

    @classmethod
    def of(cls, sheet: Sheet, rows: list[Row]) -> "Head":
        """`rows` are the sheet's `first_rows`."""
        rows = _until_repeated_header(rows)
        has_numeric_dates = not any(_from_text(cell) for _, cells in rows for cell in cells)
        timestamp = partial(_from_number, sheet) if has_numeric_dates else _from_text
        # Any large value could pass for a numeric date, so only the first column is tried.
        tried = [cells[:1] if has_numeric_dates else cells for _, cells in rows]
        dated = [{i for i, cell in enumerate(cells) if timestamp(cell)} for cells in tried]
        date_columns = _date_columns(dated, sheet.source)
        start = _first_data_row(dated, date_columns)
        header = Header([cells for _, cells in rows[:start]])
        sample = [cells for _, cells in rows[start:]]
        return cls(
            above=rows[:start],
            header=header,
            first_line=rows[start][0],
            sample=sample,
            width=_width(header, sample),
            date_columns=date_columns,
            has_numeric_dates=has_numeric_dates,
            timestamp=timestamp,
        )

    @property
    def titles(self) -> list[str]:
        """The cells above the last row of headings."""
        return [text_of(cell) for _, cells in self.above[:-1] for cell in cells]

    def has_timestamp(self, cells: Cells, position: int) -> bool:
        return self.timestamp(cell_at(cells, position)) is not None


def first_rows(sheet: Sheet) -> list[Row]:
    non_empty = ((line, cells) for line, cells in sheet.rows() if any(map(text_of, cells)))
    return list(islice(non_empty, HEAD_ROWS))


def _until_repeated_header(rows: list[Row]) -> list[Row]:
    """Where downloads were joined, the next may have its columns in another order."""
    rows_without_date: set[frozenset[str]] = set()
    has_seen_data = False
    for i, (_, cells) in enumerate(rows):
        texts = frozenset(map(text_of, cells)) - {""}
        if any(map(_from_text, cells)):
            has_seen_data = True
        elif has_seen_data and texts in rows_without_date and len(texts) > 1:
            return rows[:i]
        else:
            rows_without_date.add(texts)
    return rows


def _from_text(cell: Cell) -> re.Match[str] | None:
    return TIMESTAMP.fullmatch(text_of(cell))


def _from_number(sheet: Sheet, cell: Cell) -> re.Match[str] | None:
    number = sheet.number(cell)
    # A date and its hour that were saved as a number, such as 2,020,070,812.
    if number > 1.9e9 and (match := TIMESTAMP.fullmatch(f"{number:.0f}")):
        return match
    if 24_107 < number < 73_050:  # a spreadsheet's count of days, from 1966 to 2099
        time = sheet.day_zero + timedelta(seconds=round(number * 86_400))
        return TIMESTAMP.fullmatch(str(time))
    if 3e8 < number < 4e9:  # Unix time, from 1979 to 2096
        time = datetime(1970, 1, 1) + timedelta(seconds=round(number))
        return TIMESTAMP.fullmatch(f"{time}Z")
    return None


def _date_columns(dated: list[set[int]], source: str) -> list[int]:
    """The columns that hold more than half as many dates as the one with the most.

    `dated` has the positions of the dates in each row.
    """
    counts = Counter(position for positions in dated for position in positions)
    if not counts:
        raise NotInSheet(
            f"{source}: has no column of dates and times in its first {HEAD_ROWS} rows. Give each "
            "row a timestamp such as 2024-02-01 13:05."
        )
    if len(counts) > 2 and max(counts.values()) == 1 and len(dated) > MIN_TIMES_PER_DAY:
        raise NotInSheet(
            f"{source}: has a column for each day, which is not read. Transpose it, so that it "
            "has a row for each day, or give it a row for each time."
        )
    return sorted(i for i, count in counts.items() if count > max(counts.values()) / 2)


def _first_data_row(dated: list[set[int]], date_columns: list[int]) -> int:
    """Data start with three dated rows together, since a title may hold a date too."""
    is_dated = [positions.issuperset(date_columns) for positions in dated]
    for row in range(len(dated)):
        if all(is_dated[row : row + 3]):
            return row
    return [date_columns[0] in positions for positions in dated].index(True)


def _width(header: Header, sample: list[Cells]) -> int:
    if header.rows and len(header.rows[0]) > 1:
        return len(header.rows[0])
    usual_length, _ = Counter(map(len, sample)).most_common(1)[0]
    return usual_length
