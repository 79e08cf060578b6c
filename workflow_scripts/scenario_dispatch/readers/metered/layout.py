"""Works out from a sheet's first rows where it has its header, its timestamps and its data."""

import re
from collections import Counter
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import islice

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.words import counted
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cells import (
    HEAD_ROWS,
    Cell,
    Cells,
    Row,
    Sheet,
    cell_at,
    text_at,
    text_of,
)
from scenario_dispatch.readers.metered.day_rows import MIN_TIMES_PER_DAY
from scenario_dispatch.readers.metered.header import Header
from scenario_dispatch.readers.metered.labels import edge_in, words_of
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.stamps import Stamp, StampFinder
from scenario_dispatch.readers.metered.time_columns import (
    Chosen,
    TimeColumn,
    choose_by_headings,
    choose_issue,
    choose_origin,
    column_name,
    means_issue_time,
    require_no_other_time,
)
from scenario_dispatch.readers.metered.timestamps import (
    DAY_FIRST,
    MONTH_FIRST,
    TIME_OF_DAY,
    TIMESTAMP,
    Timestamps,
    clock_of,
)

_TIME_HEADING = re.compile(r"\b(date|time)(time|stamp)?$|^(valid|target)$")
_MIDNIGHT = re.compile(r"[0:.]* ?(Z|UTC|\+00:?00)?")
_REPEAT_FLAG_HEADING = re.compile(r"repeat|duplicate|ambiguous|dst|daylight|summer ?time|\bfold\b")


class NotInSheet(StudyError):
    """The sheet lacks timestamps, the wanted column or the wanted rows. Another may have them."""


class NoColumn(NotInSheet):
    """It is a table with timestamps, which lacks a column that a setting names."""


class NoRow(NotInSheet):
    """`where` leaves out all its rows."""


class Layout:
    """Attributes that end in `_column` are positions from 0, or None if there is no such column."""

    def __init__(self, sheet: Sheet, settings: FileSettings) -> None:
        self._sheet = sheet
        self._settings = settings
        head = _first_rows(sheet)
        self._has_numeric_dates = not any(
            TIMESTAMP.fullmatch(text_of(cell)) for _, cells in head for cell in cells
        )
        date_columns = self._find_date_columns(head)

        first_data_row = self._find_first_data_row(head, date_columns)
        self.first_line, _ = head[first_data_row]
        self.sample = [cells for _, cells in head[first_data_row:]]  # the first rows of data
        self.header = Header([cells for _, cells in head[:first_data_row]])
        self.width = self._find_width()
        self.titles = [
            text_of(cell) for _, cells in head[: max(first_data_row - 1, 0)] for cell in cells
        ]

        if self._has_numeric_dates:
            date_columns += self._further_numeric_date_columns()
        candidates = [self._describe(position) for position in date_columns]
        self.horizon_column = self._find_horizon_column(date_columns)
        chosen, issue = self._choose(candidates)

        finder = StampFinder(
            f"{sheet.source}, row {self.first_line}",
            self.header,
            [cells for cells in self.sample if self._has_timestamp(cells, date_columns[0])],
            self.width,
            candidates,
            self._key_columns(),
            settings.is_forecast,
        )
        self.issue: Stamp | None = finder.of_issue(*issue, chosen is None) if issue else None
        # With a horizon, the time that each value is for is counted from the issue.
        time = finder.of_value(*chosen, self.issue) if chosen else self.issue
        assert time
        self.time = time
        self.repeat_flag_column = self._find_repeat_flag_column()

        self.time_columns = {*time.columns, *(self.issue.columns if self.issue else ())}
        if self.horizon_column is not None:
            self.time_columns.add(self.horizon_column)
        time_related = {*date_columns, *self.time_columns}
        self.other_columns = [i for i in range(self.width) if i not in time_related]

    def edge(self) -> str | None:
        """Which edge of its interval a timestamp marks: `start`, `end`, or `range` for both."""
        if self.horizon_column is not None:
            return None
        if self.time.time_column is None:
            position = self.time.date_column
            match = self.timestamp(cell_at(self.sample[0], position))
        else:
            position = self.time.time_column
            match = TIME_OF_DAY.fullmatch(text_at(self.sample[0], position))
        if match and match["end"]:
            return "range"
        return edge_in(self.header.at(position))

    def timestamp(self, cell: Cell) -> re.Match[str] | None:
        """The cell as a match of `TIMESTAMP`, or None if it holds no date."""
        if not self._has_numeric_dates:
            return TIMESTAMP.fullmatch(text_of(cell))
        number = self._sheet.number(cell)
        # A date and its hour that were saved as a number, such as 2,020,070,812.
        if number > 1.9e9 and (match := TIMESTAMP.fullmatch(f"{number:.0f}")):
            return match
        if 24_107 < number < 73_050:  # a spreadsheet's count of days, from 1966 to 2099
            time = self._sheet.day_zero + timedelta(seconds=round(number * 86_400))
            return TIMESTAMP.fullmatch(str(time))
        if 3e8 < number < 4e9:  # Unix time, from 1979 to 2096
            time = datetime(1970, 1, 1) + timedelta(seconds=round(number))
            return TIMESTAMP.fullmatch(f"{time}Z")
        return None

    def _has_timestamp(self, cells: Cells, position: int) -> bool:
        return self.timestamp(cell_at(cells, position)) is not None

    def _find_date_columns(self, head: list[Row]) -> list[int]:
        """The columns that hold more than half as many dates as the one with the most."""
        counts: Counter[int] = Counter()
        for _, cells in head:
            # Any large value could pass for a numeric date, so only the first column is tried.
            tried = cells[:1] if self._has_numeric_dates else cells
            counts.update(i for i, cell in enumerate(tried) if self.timestamp(cell))
        if not counts:
            raise NotInSheet(
                f"{self._sheet.source}: has no column of dates and times in its first {HEAD_ROWS} "
                "rows. Give each row a timestamp such as 2024-02-01 13:05."
            )
        if len(counts) > 2 and max(counts.values()) == 1 and len(head) > MIN_TIMES_PER_DAY:
            raise NotInSheet(
                f"{self._sheet.source}: has a column for each day, which is not read. Transpose "
                "it, so that it has a row for each day, or give it a row for each time."
            )
        return sorted(i for i, count in counts.items() if count > max(counts.values()) / 2)

    def _find_first_data_row(self, head: list[Row], date_columns: list[int]) -> int:
        """Data start with three dated rows together, since a title may hold a date too."""
        is_dated = [all(self._has_timestamp(cells, i) for i in date_columns) for _, cells in head]
        for row in range(len(head)):
            if all(is_dated[row : row + 3]):
                return row
        return [self._has_timestamp(cells, date_columns[0]) for _, cells in head].index(True)

    def _find_width(self) -> int:
        if self.header.rows and len(self.header.rows[0]) > 1:
            return len(self.header.rows[0])
        usual_length, _ = Counter(len(cells) for cells in self.sample).most_common(1)[0]
        return usual_length

    def _further_numeric_date_columns(self) -> list[int]:
        """After the first column, numbers are dates only if a heading or a setting says so."""
        others = range(1, self.width)
        named = []
        for column in (self._settings.time, self._settings.issued):
            if column:
                named += self.header.matches(column, others, self.width)
        if self._settings.is_forecast:
            named += [i for i in others if means_issue_time(self.header.at(i))]
        candidates = [i for i in others if i in named or _TIME_HEADING.search(self._words(i))]
        return [
            i for i in candidates if all(self._has_timestamp(cells, i) for cells in self.sample[:3])
        ]

    def _describe(self, position: int) -> TimeColumn:
        matches = {}
        for row, cells in enumerate(self.sample):
            if match := self.timestamp(cell_at(cells, position)):
                matches[row] = match
        clocks = [clock_of(match) for match in matches.values()]
        seconds = np.full(len(self.sample), np.nan)
        if matches:
            dates = [match["date"] for match in matches.values()]
            seconds[list(matches)] = self._rough_seconds(dates, clocks)
        return TimeColumn(
            position=position,
            heading=self.header.at(position),
            seconds=seconds,
            has_time_of_day=not all(map(_MIDNIGHT.fullmatch, clocks)),
            has_clock=any(clocks),
            has_offset=any(re.search(r"[+Z-]|UTC", clock) for clock in clocks),
        )

    def _rough_seconds(self, dates: list[str], clocks: list[str]) -> Floats:
        """Times that are good enough to compare two columns, or NaN.

        Errors are ignored here, and are raised when the whole column is read.
        """
        index = np.arange(len(dates))
        timestamps = Timestamps(self._sheet.source, index, dates, index, clocks, index)
        for guess in (DAY_FIRST, MONTH_FIRST):
            with suppress(StudyError):
                local_seconds = timestamps.local_seconds(timestamps.date_order() or guess)
                return np.asarray(local_seconds - np.nan_to_num(timestamps.offset_seconds), float)
        return np.full(len(dates), np.nan)

    def _choose(self, columns: list[TimeColumn]) -> tuple[Chosen | None, Chosen | None]:
        """The column of the time that each value is for, and that of the time of its issue."""
        settings, source = self._settings, self._sheet.source
        issue = None
        others = columns
        if settings.issued:
            issue = Chosen(
                self._named_by("issued", settings.issued, columns), f"{settings.key}.issued"
            )
            others = [column for column in columns if column is not issue.column]
        if self.horizon_column is not None:
            return None, issue or choose_origin(columns, source, settings)

        if not others:
            raise StudyError(
                f"{settings.key}.issued: names the only column of times in {source}. Add one with "
                f"the time that each value is for, or name its hours ahead under `horizon`."
            )
        if settings.time is not None:
            time = Chosen(self._named_by("time", settings.time, others), f"{settings.key}.time")
        elif len(others) > 1:
            time = Chosen(choose_by_headings(others, source, settings), "the headings")
        else:
            origin = issue.origin if issue else "the only column of times"
            time = Chosen(choose_by_headings(others, source, settings), origin)
        if settings.is_forecast and settings.issued is None:
            rest = [one for one in others if one is not time.column]
            issue = choose_issue(rest, source, settings)
            if issue is None:
                require_no_other_time(time.column, rest, source, settings)
        return time, issue

    def _find_horizon_column(self, date_columns: list[int]) -> int | None:
        name = self._settings.horizon
        if name is None:
            return None
        others = [i for i in range(self.width) if i not in date_columns]
        found = self.header.matches(name, others, self.width)
        if len(found) == 1:
            return found[0]
        raise not_one_column(
            f"{self._settings.key}.horizon: {self._sheet.source}",
            len(found),
            f"for {name!r}. Give the heading or the position of one of these: "
            f"{'; '.join(column_name(self.header.at(i), i) for i in others)}.",
        )

    def _key_columns(self) -> list[int]:
        """The columns of numbers that tell a forecast's rows for one time apart."""
        row_key = self._settings.row_key
        found = self.header.matches(row_key, range(self.width), self.width) if row_key else []
        return found if self.horizon_column is None else [*found, self.horizon_column]

    def _named_by(self, setting: str, name: str | int, columns: list[TimeColumn]) -> TimeColumn:
        by_position = {column.position: column for column in columns}
        found = self.header.matches(name, by_position, self.width)
        if len(found) == 1:
            return by_position[found[0]]
        raise not_one_column(
            f"{self._settings.key}.{setting}: {self._sheet.source}",
            len(found),
            f"of dates for {name!r}. Give the heading or the position of one of these: "
            f"{'; '.join(column.name for column in columns)}.",
        )

    def _words(self, position: int) -> str:
        return words_of(self.header.at(position))

    def _find_repeat_flag_column(self) -> int | None:
        """A column that tells the two autumn hours apart, such as `Repeated Hour Flag`."""
        for i in range(self.width):
            is_named = _REPEAT_FLAG_HEADING.search(self._words(i))
            if is_named and len({text_at(cells, i) for cells in self.sample}) <= 3:
                return i
        return None


def not_one_column(subject: str, count: int, details: str) -> StudyError:
    """The error for a setting that matches no column of a sheet, or several."""
    if count == 0:
        return NoColumn(f"{subject} has no column {details}")
    return StudyError(f"{subject} has {counted(count, 'column')} {details}")


def _first_rows(sheet: Sheet) -> list[Row]:
    """The first non-empty rows, up to where the header is repeated.

    That happens where downloads were joined, and the next may have its columns in another order.
    """
    non_empty = ((line, cells) for line, cells in sheet.rows() if any(map(text_of, cells)))
    head = list(islice(non_empty, HEAD_ROWS))
    rows_without_date: set[frozenset[str]] = set()
    has_seen_data = False
    for i, (_, cells) in enumerate(head):
        texts = frozenset(map(text_of, cells)) - {""}
        if any(TIMESTAMP.fullmatch(text) for text in texts):
            has_seen_data = True
        elif has_seen_data and texts in rows_without_date and len(texts) > 1:
            return head[:i]
        else:
            rows_without_date.add(texts)
    return head
