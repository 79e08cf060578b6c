"""Finds the columns that belong with a column of dates: its time of day, and its zone."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cells import Cells, cell_at, text_at
from scenario_dispatch.readers.metered.header import Header
from scenario_dispatch.readers.metered.labels import edge_in, words_of
from scenario_dispatch.readers.metered.patterns import TIME_OF_DAY
from scenario_dispatch.readers.metered.time_columns import TimeColumn, column_name, means_issue_time

_HOUR_WORDS = {"hour", "hr", "he", "hb"}
_PERIOD_WORDS = {"period", "interval", "slot", "quarter", "sp", "isp", "ptu"}
_WORDS_OF_ANY_TIME = {"date", "day", "time", "datetime", "utc", "local", "of", *_HOUR_WORDS}


@dataclass(frozen=True)
class Stamp:
    """Where a sheet has one of its times. The columns are positions from 0."""

    date_column: int
    time_column: int | None  # None if the dates' column has the time of day too
    zone_column: int | None
    counts_hours: bool  # `time_column` numbers the hours
    heading: str  # of the dates, with that of the times if they have a column of their own
    name: str  # for the user
    origin: str  # what decided that this is the column to use
    # It is in UTC, and another column is not. A setting `time_zone` then describes that other.
    is_utc_beside_local: bool
    has_utc_dates: bool  # they are written as midnight in UTC, beside a column of times

    @property
    def columns(self) -> list[int]:
        columns = (self.date_column, self.time_column, self.zone_column)
        return [position for position in columns if position is not None]


@dataclass(frozen=True)
class StampFinder:
    where: str  # the sheet and its first row of data, for messages
    header: Header
    sample: Sequence[Cells]  # the first rows that have a date
    width: int
    date_columns: Sequence[TimeColumn]
    key_columns: Sequence[int]  # a forecast's horizon, and its probability or member
    is_forecast: bool

    def of_value(self, dates: TimeColumn, origin: str, issue: Stamp | None) -> Stamp:
        """The time that each value is for."""
        if dates.has_time_of_day:
            return self._stamp(dates, origin, None)
        issue_columns = issue.columns if issue else []
        free = [
            i
            for i in self._free_columns()
            if i not in issue_columns and not self._is_of_other_issue(i, dates)
        ]
        time_column = self._find_time_column(free, dates)
        if time_column is not None or not self._repeats(dates):
            return self._stamp(dates, origin, time_column)
        for position in free:
            separating = [dates.position, position, *issue_columns, *self.key_columns]
            if self._holds_hours(position) and self._separates_rows(separating):
                return self._stamp(dates, origin, position, counts_hours=True)
        if periods := [i for i in free if self._holds_periods(i)]:
            raise StudyError(
                f"{self.where}: gives the time of day as a number, in "
                f"{column_name(self.header.at(periods[0]), periods[0])}, and when each such period "
                "starts is not known. Add a column of times such as 13:30."
            )
        # An archive that is sorted by time may begin with hundreds of rows for one midnight.
        if self.is_forecast and dates.has_clock:
            return self._stamp(dates, origin, None)
        raise StudyError(
            f"{self.where}: has a date but no time of day. Add a column of times such as 13:05."
        )

    def of_issue(self, dates: TimeColumn, origin: str, is_only_time: bool) -> Stamp:
        """The time of issue. Its time of day may be in a column such as `Issue hour`."""
        if dates.has_time_of_day:
            return self._stamp(dates, origin, None)
        own_words = set(words_of(dates.heading).split()) - _WORDS_OF_ANY_TIME
        related = [
            i
            for i in self._free_columns()
            if is_only_time or own_words & self._words(i) or means_issue_time(self.header.at(i))
        ]
        time_column = self._find_time_column(related, dates)
        if time_column is not None:
            return self._stamp(dates, origin, time_column)
        hour_column = next(filter(self._holds_hours, related), None)
        return self._stamp(dates, origin, hour_column, counts_hours=hour_column is not None)

    def _stamp(
        self, dates: TimeColumn, origin: str, time_column: int | None, counts_hours: bool = False
    ) -> Stamp:
        heading = dates.heading
        if time_column is not None:
            heading = f"{heading} {self.header.at(time_column)}".strip()
        return Stamp(
            date_column=dates.position,
            time_column=time_column,
            zone_column=None if dates.has_offset else self._find_zone_column(),
            counts_hours=counts_hours,
            heading=heading,
            name=dates.name,
            origin=origin,
            is_utc_beside_local=dates.is_utc and not all(one.is_utc for one in self.date_columns),
            has_utc_dates=dates.has_offset and time_column is not None,
        )

    def _free_columns(self) -> list[int]:
        return [i for i in range(self.width) if i not in self.key_columns]

    def _words(self, position: int) -> set[str]:
        return set(words_of(self.header.at(position)).split())

    def _is_of_other_issue(self, position: int, dates: TimeColumn) -> bool:
        """Whether a column is like `Issue time`, while the dates are those of `Valid date`."""
        return means_issue_time(self.header.at(position)) and not means_issue_time(dates.heading)

    def _repeats(self, dates: TimeColumn) -> bool:
        distinct = {text_at(cells, dates.position) for cells in self.sample}
        return len(distinct) < len(self.sample) / 2

    def _find_time_column(self, among: Sequence[int], dates: TimeColumn) -> int | None:
        """A column of times of day. Starts are preferred to ends, and then one after the dates."""
        candidates = [i for i in among if TIME_OF_DAY.fullmatch(text_at(self.sample[0], i))]
        return min(
            candidates,
            key=lambda i: (edge_in(self.header.at(i)) == "end", i < dates.position),
            default=None,
        )

    def _holds_hours(self, position: int) -> bool:
        """Whether a column holds whole hours, and no other column divides them further."""
        if not _HOUR_WORDS & self._words(position):
            return False
        other_words = {word for i in range(self.width) if i != position for word in self._words(i)}
        if {"interval", "minute", "min", "quarter"} & other_words:
            return False
        return all(
            re.fullmatch(r"\d\d?([.,]0+)?|", text_at(cells, position)) for cells in self.sample
        )

    def _holds_periods(self, position: int) -> bool:
        numbers = {text_at(cells, position) for cells in self.sample}
        is_named = bool(_PERIOD_WORDS & self._words(position))
        return is_named and len(numbers) > 1 and all(map(str.isdigit, numbers))

    def _separates_rows(self, columns: Sequence[int]) -> bool:
        """Whether those columns, with labels such as the fuel, differ in nearly all rows.

        A date and an hour do not if there are several values for each hour.
        """
        labels = [i for i in range(self.width) if re.search("[A-Za-z]", text_at(self.sample[0], i))]
        distinct = {tuple(cell_at(cells, i) for i in (*columns, *labels)) for cells in self.sample}
        return len(distinct) > 0.9 * len(self.sample)

    def _find_zone_column(self) -> int | None:
        """A column that gives each row's zone, such as EDT or EST."""
        for i in range(self.width):
            is_named = re.search(r"time ?zone|\btz\b", words_of(self.header.at(i)))
            if is_named and re.fullmatch(r"[A-Z]{3,4}", text_at(self.sample[0], i)):
                return i
        return None
