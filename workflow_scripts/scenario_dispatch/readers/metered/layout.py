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
from scenario_dispatch.readers.metered.header import Header
from scenario_dispatch.readers.metered.labels import edge_in, words_of
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.time_columns import (
    TimeColumn,
    choose_by_headings,
    means_issue_time,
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
_REPEAT_FLAG_HEADING = re.compile(r"repeat|duplicate|ambiguous|dst|daylight|summer ?time|\bfold\b")


class NotInSheet(StudyError):
    """The sheet lacks timestamps, the wanted column or the wanted rows. Another may have them."""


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

        if self._has_numeric_dates:
            date_columns += self._further_numeric_date_columns()
        candidates = [self._describe(position) for position in date_columns]
        chosen, self.time_origin = self._choose(candidates)
        self.date_column = chosen.position
        self.time_name = chosen.name
        # A setting `time_zone` then describes the other column, and not the chosen one.
        self.is_utc_beside_local = chosen.is_utc and not all(one.is_utc for one in candidates)

        self.time_column = None if chosen.has_time_of_day else self._find_time_column()
        self.counts_hours = False
        if not chosen.has_time_of_day and self.time_column is None and self._repeats_dates():
            self.time_column = self._find_hour_column()
            self.counts_hours = True
        self.zone_column = None if chosen.has_offset else self._find_zone_column()
        self.repeat_flag_column = self._find_repeat_flag_column()

        time_related = {*date_columns, self.time_column, self.zone_column}
        self.other_columns = [i for i in range(self.width) if i not in time_related]

    @property
    def time_heading(self) -> str:
        """The heading of the dates, with that of the times if they have a column of their own."""
        heading = self.header.at(self.date_column)
        if self.time_column is not None:
            heading = f"{heading} {self.header.at(self.time_column)}".strip()
        return heading

    def edge(self) -> str | None:
        """Which edge of its interval a timestamp marks: `start`, `end`, or `range` for both."""
        if self.time_column is None:
            position = self.date_column
            match = self.timestamp(cell_at(self.sample[0], position))
        else:
            position = self.time_column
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
            has_time_of_day=any(clock.strip("0:") for clock in clocks),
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

    def _choose(self, columns: list[TimeColumn]) -> tuple[TimeColumn, str]:
        """The column of the time that each value is for, and what decided that."""
        settings = self._settings
        if settings.issued is not None:
            issued = self._named_by("issued", settings.issued, columns)
            columns = [column for column in columns if column is not issued]
            if not columns:
                raise StudyError(
                    f"{settings.key}.issued: names the only column of times in "
                    f"{self._sheet.source}. Add one with the time that each value is for."
                )
        if settings.time is not None:
            return self._named_by("time", settings.time, columns), f"{settings.key}.time"
        chosen = choose_by_headings(columns, self._sheet.source, settings)
        if len(columns) > 1:
            return chosen, "the headings"
        if settings.issued is not None:
            return chosen, f"{settings.key}.issued"
        return chosen, "the only column of times"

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

    def _is_issue_time(self, position: int) -> bool:
        """Whether a column is like `Issue time`, while the dates are those of `Valid date`."""
        dates_are_of_issue = means_issue_time(self.header.at(self.date_column))
        return means_issue_time(self.header.at(position)) and not dates_are_of_issue

    def _repeats_dates(self) -> bool:
        dates = {text_at(cells, self.date_column) for cells in self.sample}
        return len(dates) < len(self.sample) / 2

    def _find_time_column(self) -> int | None:
        """A column of times of day. Starts are preferred to ends, and then one after the dates."""
        candidates = [
            i
            for i in range(self.width)
            if TIME_OF_DAY.fullmatch(text_at(self.sample[0], i)) and not self._is_issue_time(i)
        ]
        return min(
            candidates,
            key=lambda i: (edge_in(self.header.at(i)) == "end", i < self.date_column),
            default=None,
        )

    def _find_hour_column(self) -> int:
        for position in range(self.width):
            if self._holds_hours(position) and self._separates_rows(position):
                return position
        raise StudyError(
            f"{self._sheet.source}, row {self.first_line}: has a date but no time of day. Add a "
            "column of times such as 13:05."
        )

    def _holds_hours(self, position: int) -> bool:
        """Whether a column holds whole hours, and no other column divides them further."""
        if not {"hour", "hr", "he", "hb"} & set(self._words(position).split()):
            return False
        other_words = {
            word for i in range(self.width) if i != position for word in self._words(i).split()
        }
        if {"interval", "minute", "min", "quarter"} & other_words or self._is_issue_time(position):
            return False
        return all(
            re.fullmatch(r"\d\d?([.,]0+)?|", text_at(cells, position))
            for cells in self.sample
            if self._has_timestamp(cells, self.date_column)
        )

    def _separates_rows(self, hour_column: int) -> bool:
        """Whether date, hour and labels such as the fuel differ in nearly all rows.

        They do not if there are several values for each hour.
        """
        labels = [i for i in range(self.width) if re.search("[A-Za-z]", text_at(self.sample[0], i))]
        columns = [self.date_column, hour_column, *labels]
        distinct = {tuple(cell_at(cells, i) for i in columns) for cells in self.sample}
        return len(distinct) > 0.9 * len(self.sample)

    def _find_zone_column(self) -> int | None:
        """A column that gives each row's zone, such as EDT or EST."""
        for i in range(self.width):
            is_named = re.search(r"time ?zone|\btz\b", self._words(i))
            if is_named and re.fullmatch(r"[A-Z]{3,4}", text_at(self.sample[0], i)):
                return i
        return None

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
        return NotInSheet(f"{subject} has no column {details}")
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
