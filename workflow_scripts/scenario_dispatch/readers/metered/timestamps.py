"""A sheet's column of timestamps, and the times that they give."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Texts
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.metered import date_formats
from scenario_dispatch.readers.metered.coded import Coded
from scenario_dispatch.readers.metered.labels import NamedZone, zone_in
from scenario_dispatch.readers.metered.times_of_day import (
    TimeOfDay,
    offset_of_suffix,
    parse_time_of_day,
    suffix_of,
)


@dataclass(frozen=True)
class Timestamps:
    source: str
    lines: Ints
    dates: Coded
    clocks: Coded  # the times of day
    counts_hours: bool = False  # the times are the numbers of each day's hours, up to 25

    def select(self, rows: Ints) -> "Timestamps":
        """Keep those rows, among which each date and each time of day must still occur."""
        dates, clocks = self.dates.select(rows), self.clocks.select(rows)
        return replace(self, lines=self.lines[rows], dates=dates, clocks=clocks)

    def date_order(self) -> str | None:
        """The order of the fields in dates such as 01/02/2024, if this sheet's dates show it."""
        shown = date_formats.orders_shown(self.dates.cells)
        if len(shown) > 1:
            rarer, usual = sorted(shown.values(), key=len)
            raise self._date_error(
                rarer[0],
                f"has its day and month in the other order than {usual[0]!r}. "
                "Write all dates in one form, preferably as 2024-02-01.",
            )
        return next(iter(shown), None)

    def local_seconds(self, date_order: str | None) -> Ints:
        """Each row's time since 1970, on the sheet's own clock."""
        days = np.array([self._days(date, date_order) for date in self.dates.cells], np.int64)
        self._require_consistent_dates(days)
        return np.asarray(days[self.dates.index] * 86_400 + self.seconds_since_midnight)

    @property
    def seconds_since_midnight(self) -> Ints:
        return np.array([time.seconds for time in self._times], np.int64)[self.clocks.index]

    @property
    def offset_seconds(self) -> Floats:
        """Each row's offset from UTC, or NaN if its timestamp gives none."""
        offsets = np.array([time.offset_seconds for time in self._times])
        suffixes = np.array([time.suffix for time in self._times])
        for suffix in dict.fromkeys(suffixes[np.isnan(offsets)].tolist()):
            is_meant = np.isnan(offsets) & (suffixes == suffix)
            offsets[is_meant] = offset_of_suffix(suffix, self._suffixes, self.source)
        return offsets[self.clocks.index]

    def suffixes(self) -> Texts:
        """The text after each row's time, in lower case, such as the b of a repeated hour."""
        bare = {suffix: re.sub(r"[\s()]", "", suffix).lower() for suffix in self._suffixes}
        return np.array([bare[suffix_of(clock)] for clock in self.clocks.cells])[self.clocks.index]

    def common_zone(self) -> NamedZone | None:
        """The zone that all times name. If they name several, each time has its own offset."""
        if len(self._suffixes) != 1:
            return None
        (suffix,) = self._suffixes
        return zone_in(suffix)

    @cached_property
    def _times(self) -> list[TimeOfDay]:
        last_hour = 25 if self.counts_hours else 24
        times = []
        for i, text in enumerate(self.clocks.cells):
            time = parse_time_of_day(text)
            if time is None or time.seconds > last_hour * 3600:
                line = self.lines[first_true(self.clocks.index == i)]
                raise StudyError(
                    f"{self.source}, row {line}: {text[:40]!r} is not a time of day. Write it as "
                    "13:05, or with an offset as 13:05+01:00."
                )
            times.append(time)
        return times

    @cached_property
    def _suffixes(self) -> set[str]:
        return set(map(suffix_of, self.clocks.cells))

    def _days(self, date: str, order: str | None) -> int:
        if order is None and date_formats.needs_order(date):
            raise self._date_error(
                date,
                "may have its day or its month first, and no date in the column shows which. "
                "Give files that include a day after the 12th, or write the dates as 2024-02-01.",
            )
        days = date_formats.days_since_1970(date, order or date_formats.DAY_FIRST)
        if days is None:
            raise self._date_error(date, "does not exist. Correct it.")
        return days

    def _require_consistent_dates(self, days: Ints) -> None:
        """Refuse a file in which the dates jump where their form changes.

        A spreadsheet rewrites the dates that fit its own order of fields, and leaves the rest.
        """
        dates = self.dates
        is_ambiguous = dates.where(date_formats.is_ambiguous)
        changes_form = is_ambiguous[1:] != is_ambiguous[:-1]
        jumps = changes_form & (np.abs(np.diff(days[dates.index])) > 1)
        if jumps.any():
            original_row = first_true(is_ambiguous)
            raise self._date_error(
                dates.cells[dates.index[first_true(~is_ambiguous)]],
                f"has another form than {dates.cells[dates.index[original_row]]!r} in row "
                f"{self.lines[original_row]}, and the dates jump where the form changes, at row "
                f"{self.lines[first_true(jumps) + 1]}. A spreadsheet has probably swapped the "
                "day, month or year in some dates. Fetch the file again, and use it without "
                "saving it from a spreadsheet.",
            )

    def _date_error(self, date: str, cause: str) -> StudyError:
        line = self.lines[first_true(self.dates.where(lambda other: other == date))]
        return StudyError(f"{self.source}, row {line}: the date {date!r} {cause}")


def date_orders(sheets: Sequence[Timestamps]) -> list[str | None]:
    """Each sheet's order of day and month. One that does not show it takes that of all others."""
    own_orders = [sheet.date_order() for sheet in sheets]
    shown = {order for order in own_orders if order}
    common = shown.pop() if len(shown) == 1 else None
    return [order or common for order in own_orders]
