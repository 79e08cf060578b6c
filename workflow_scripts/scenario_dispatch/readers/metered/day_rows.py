"""Reshapes a sheet with a row for each day and a column for each time to a row for each time."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from scenario_dispatch.readers.metered.cells import Cells, Row, Sheet, cell_at, text_at, text_of
from scenario_dispatch.readers.metered.labels import edge_in
from scenario_dispatch.readers.metered.patterns import TIME_OF_DAY, TIMESTAMP

MIN_TIMES_PER_DAY = 12
_SEARCHED_ROWS = 60
_MAX_HEADER_ROWS = 4
_HOUR = re.compile(r"(?:h(?:our|r|[eb])?(?: ?ending| ?beginning)?[ _]?)?(\d\d?)", re.IGNORECASE)
_REPEATED_HOUR = re.compile("[A-Za-z*]|^25")


def with_row_per_time(sheet: Sheet) -> Sheet:
    """Reshape the sheet if it has a row for each day. Any other is returned as it is.

    The new sheet has the columns that are not times, then the time of day, and then the value.
    """
    numbered_head = list(islice(sheet.rows(), _SEARCHED_ROWS))
    head = [cells for _, cells in numbered_head]
    first_data_row = next((i for i, cells in enumerate(head) if _is_day(cells)), 0)
    possible_rows = range(max(first_data_row - _MAX_HEADER_ROWS, 0), first_data_row)
    times_row = next((i for i in possible_rows if _times_in(head[i])), None)
    if times_row is None:
        return sheet

    header = head[times_row:first_data_row]
    times = _times_in(header[0])
    first_time_column = min(times)
    first_time_heading = text_at(header[0], first_time_column)
    edge = edge_in(first_time_heading)
    if edge is None:
        edge = "start" if _is_midnight(times[first_time_column]) else "end"
    if edge == "end":
        times = {i: "24:00" if _is_midnight(time) else time for i, time in times.items()}

    other_columns = [i for i in range(len(head[first_data_row])) if i not in times]
    headings = [_joined_heading(header, i) for i in other_columns]
    headings.append(f"Interval {edge}")
    headings.append(_value_heading(head[:times_row], header, first_time_column))
    header_line, _ = numbered_head[times_row]

    def rows() -> Iterator[Row]:
        yield header_line, headings
        for line, cells in islice(sheet.rows(), first_data_row, None):
            others = [cell_at(cells, i) for i in other_columns]
            if not any(TIMESTAMP.fullmatch(text_of(cell)) for cell in others):
                continue
            for position, time in times.items():
                value = cell_at(cells, position)
                # The second autumn hour has columns of its own, which are empty on other days.
                if value != "" or not _REPEATED_HOUR.search(time):
                    yield line, [*others, time, value]

    return replace(
        sheet.with_rows(rows),
        value_column=len(headings) - 1,
        counts_hours=not TIME_OF_DAY.fullmatch(first_time_heading),
    )


def _is_day(cells: Cells) -> bool:
    """Whether a row has a date near its start, and is long enough to hold a day's values."""
    has_date = any(TIMESTAMP.fullmatch(text_of(cell)) for cell in cells[:8])
    return has_date and len(cells) > MIN_TIMES_PER_DAY


def _is_midnight(time: str) -> bool:
    return not re.search("[1-9]", time)


def _times_in(cells: Cells) -> dict[int, str]:
    """By position, a row's times of day or its numbered hours. Empty unless they make up a day."""
    times = {}
    hours = {}
    for position, cell in enumerate(cells):
        if match := TIME_OF_DAY.fullmatch(text_of(cell)):
            times[position] = match["clock"]
        if match := _HOUR.fullmatch(text_of(cell)):
            hours[position] = int(match[1])
    if len(set(times.values())) >= MIN_TIMES_PER_DAY:
        return times
    whole_days = (list(range(24)), list(range(1, 25)), list(range(1, 26)))
    if list(hours.values()) in whole_days:
        return {position: f"{hour}:00" for position, hour in hours.items()}
    return {}


def _joined_heading(header: Sequence[Cells], position: int) -> str:
    parts = [text_at(cells, position) for cells in header]
    return " ".join(part for part in parts if part)


def _value_heading(titles: Sequence[Cells], header: Sequence[Cells], time_column: int) -> str:
    """A heading with all text that may name the unit: the titles, and any row below the times."""
    parts = ["Value"]
    parts += [text_of(cell) for cells in titles for cell in cells]
    parts += [text_at(cells, time_column) for cells in header[1:] if not _times_in(cells)]
    return " ".join(part for part in parts if part)
