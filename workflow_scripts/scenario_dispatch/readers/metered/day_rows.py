"""A table with a row for each day and a column for each time, turned into a row for each time."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from scenario_dispatch.readers.metered.labels import edge_in
from scenario_dispatch.readers.metered.sheets import Cell, Row, Sheet, cell_at, text_of
from scenario_dispatch.readers.metered.timestamps import STAMP, TIME

FEWEST_TIMES = 12
_HOUR = re.compile(r"(?:h(?:our|r|[eb])?(?: ?ending| ?beginning)?[ _]?)?(\d\d?)", re.IGNORECASE)


def by_time(sheet: Sheet) -> Sheet:
    """Any other sheet is returned as it is. A time whose day ends at 24:00 is an interval's end."""
    head = list(islice(sheet.rows(), 60))
    first = next((i for i, (_, cells) in enumerate(head) if _is_day(cells)), 0)
    found = next(
        ((i, t) for i in range(max(first - 4, 0), first) if (t := _times(head[i][1]))), None
    )
    if not found:
        return sheet
    top, times = found
    header = [cells for _, cells in head[top:first]]
    others = [i for i in range(len(head[first][1])) if i not in times]
    headings = [
        " ".join(filter(None, (text_of(cell_at(cells, i)) for cells in header))) for i in others
    ]
    is_start = any(not re.sub(r"\D|0", "", time) for time in list(times.values())[:1])
    edge = edge_in(text_of(header[0][min(times)])) or ("start" if is_start else "end")
    if edge == "end":
        times = {i: time if re.sub(r"\D|0", "", time) else "24:00" for i, time in times.items()}
    # The unit stands in a title, or under the times.
    notes = [text_of(cell) for _, cells in head[:top] for cell in cells]
    notes += [text_of(cell_at(cells, min(times))) for cells in header[1:] if not _times(cells)]
    value = " ".join(["Value", *filter(None, notes)])

    def rows() -> Iterator[Row]:
        yield head[top][0], [*headings, f"Interval {edge}", value]
        for line, cells in islice(sheet.rows(), first, None):
            kept = [cell_at(cells, i) for i in others]
            for i, time in ordered if any(STAMP.fullmatch(text_of(c)) for c in kept) else ():
                # The autumn hour's second pass has columns of its own, empty on other days.
                if (cell := cell_at(cells, i)) != "" or not re.search("[A-Za-z*]|^25", time):
                    yield line, [*kept, time, cell]

    ordered = list(times.items())
    counts_hours = not TIME.fullmatch(text_of(header[0][min(times)]))
    return replace(sheet, rows=rows, value_column=len(others) + 1, counts_hours=counts_hours)


def _is_day(cells: list[Cell]) -> bool:
    return len(cells) > FEWEST_TIMES and any(STAMP.fullmatch(text_of(cell)) for cell in cells[:8])


def _times(cells: list[Cell]) -> dict[int, str]:
    """The headings that are times of day, or the hours of a whole day, by position."""
    texts = dict(enumerate(map(text_of, cells)))
    times = {i: found["clock"] for i, text in texts.items() if (found := TIME.fullmatch(text))}
    if len(set(times.values())) >= FEWEST_TIMES:
        return times
    hours = {i: int(found[1]) for i, text in texts.items() if (found := _HOUR.fullmatch(text))}
    is_day = list(hours.values()) in ([*range(24)], [*range(1, 25)], [*range(1, 26)])
    return {i: f"{hour}:00" for i, hour in hours.items()} if is_day else {}
