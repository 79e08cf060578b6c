"""Parses dates and times as operators write them. Each distinct text is parsed only once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Texts
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.metered.labels import NamedZone, zone_in

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_NAMES.split(), start=1)
    for length in (3, 4, 9)
}
_MONTH = rf"(?:{'|'.join(_MONTHS)})\.?"
_YEAR = r"(?:\d{4}|\d\d)"
_SEPARATOR = r"[-/., ]{1,2}"
_DATE = "|".join(
    [
        rf"\d{{4}}{_SEPARATOR}(?:\d\d?|{_MONTH}){_SEPARATOR}\d\d?",  # 2013-07-10
        rf"\d\d?{_SEPARATOR}(?:\d\d?|{_MONTH}){_SEPARATOR}{_YEAR}",  # 07/10/13 or 10-Jul-13
        rf"{_MONTH}{_SEPARATOR}\d\d?{_SEPARATOR}{_YEAR}",  # July 10, 2013
        rf"\d\d{_MONTH}{_YEAR}",  # 10Jul13
        r"(?:19|20)\d\d[01]\d[0-3]\d",  # 20130710
    ]
)
# A date, perhaps with a time. These two patterns only recognise a time, and `_CLOCK` parses it.
TIMESTAMP = re.compile(
    rf"'?(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<date>{_DATE})"
    r"(?:(?:[T_,\s]+|(?<=\d{8}))(?P<clock>\d\d?[:.]?\d\d[^;|\t]*?)"
    r"|(?:T|(?<=\d{8})[_ ]?)(?P<hour>[0-2]\d)(?P<utc>Z)?)?"  # only an hour, as in 2020070812
    r"(?: [-–] (?P<end>\d[^;|\t]*))?",  # the end of the interval
    re.IGNORECASE,
)
TIME_OF_DAY = re.compile(
    r"(?P<clock>\d\d?:\d\d(?::[\d.]+)?\s?[a-z.(/)* ]*(?:[+-][\d:]+)??)"
    r"(?: ?[-–] ?(?P<end>\d\d?:\d\d.*))?",
    re.IGNORECASE,
)
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)[:.]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s?(?P<am_pm>[ap]\.?m\.?)?"
    r"(?: ?(?:UTC|GMT)?(?P<offset>Z|[+-]\d\d?(?::?\d\d)?))?"
    r"(?P<suffix>\W*[a-z].*| ?\*)?",  # such as a zone's abbreviation, or the B of a repeated hour
    re.IGNORECASE,
)
_HARMLESS_SUFFIX = re.compile(r"\W*(dst|[ab]|h|hrs?|uhr|local.*|cst|ist)?\W*", re.IGNORECASE)
_TRAILING_ZONE = re.compile(r"\(.*\)$|\b[A-Z]{3,4}(/[A-Z]{3,4})?$")

DAY_FIRST = "day first"
MONTH_FIRST = "month first"
YEAR_FIRST = "year first"


@dataclass(frozen=True)
class Timestamps:
    """The timestamps of one sheet. Each row has an index into `dates` and one into `clocks`."""

    source: str
    lines: Ints
    dates: list[str]
    date_index: Ints
    clocks: list[str]  # the times of day
    clock_index: Ints
    counts_hours: bool = False  # the times are the numbers of each day's hours, up to 25

    def select(self, rows: Ints) -> "Timestamps":
        """Keep those rows, among which each date and each time of day must still occur."""
        return replace(
            self,
            lines=self.lines[rows],
            date_index=self.date_index[rows],
            clock_index=self.clock_index[rows],
        )

    def date_order(self) -> str | None:
        """The order of the fields in dates such as 01/02/2024, if this sheet's dates show it."""
        fields = {i: _fields(text) for i, text in enumerate(self.dates) if _is_ambiguous(text)}
        first_fields = {first for first, _, _ in fields.values()}
        last_fields = {last for _, _, last in fields.values()}
        last_may_be_day = all(len(last) == 2 for last in last_fields)
        # A year does not change more often than a day.
        if last_may_be_day and len(last_fields) > max(len(first_fields), 2):
            return YEAR_FIRST

        day_first = [i for i, (first, _, _) in fields.items() if int(first) > 12]
        month_first = [i for i, (_, second, _) in fields.items() if int(second) > 12]
        if day_first and month_first:
            rarer, usual = sorted((day_first, month_first), key=len)
            raise self._date_error(
                rarer[0],
                f"has its day and month in the other order than {self.dates[usual[0]]!r}. "
                "Write all dates in one form, preferably as 2024-02-01.",
            )
        if day_first:
            return DAY_FIRST
        return MONTH_FIRST if month_first else None

    def local_seconds(self, date_order: str | None) -> Ints:
        """Each row's time since 1970, on the sheet's own clock."""
        days = np.array([self._parse_date(i, date_order) for i in range(len(self.dates))], np.int64)
        self._require_consistent_dates(days)
        return np.asarray(days[self.date_index] * 86_400 + self.seconds_since_midnight)

    @property
    def seconds_since_midnight(self) -> Ints:
        return np.asarray(self._parsed_clocks[self.clock_index, 0], np.int64)

    @property
    def offset_seconds(self) -> Floats:
        """Each row's offset from UTC, or NaN if its timestamp gives none."""
        return np.asarray(self._parsed_clocks[self.clock_index, 1])

    def suffixes(self) -> Texts:
        """The text after each row's time, in lower case, such as the b of a repeated hour."""
        suffixes = [re.sub(r"[\s()]", "", _suffix(clock)).lower() for clock in self.clocks]
        return np.array(suffixes)[self.clock_index]

    def common_zone(self) -> NamedZone | None:
        """The zone that all times name. If they name several, each time has its own offset."""
        if len(self._distinct_suffixes) != 1:
            return None
        (suffix,) = self._distinct_suffixes
        return zone_in(suffix)

    @cached_property
    def _parsed_clocks(self) -> Floats:
        return np.array([self._parse_clock(i) for i in range(len(self.clocks))])

    @cached_property
    def _distinct_suffixes(self) -> set[str]:
        return {_suffix(clock) for clock in self.clocks}

    def _parse_date(self, index: int, order: str | None) -> int:
        """The days since 1970. The `order` matters only if the date's own form does not show it."""
        text = self.dates[index]
        first, second, third = _fields(text)
        if not first.isdigit():
            order = MONTH_FIRST
        elif len(first) == 4:
            order = YEAR_FIRST
        elif not second.isdigit():
            order = DAY_FIRST
        elif order is None and int(first) != int(second):
            raise self._date_error(
                index,
                "may have its day or its month first, and no date in the column shows which. "
                "Give files that include a day after the 12th, or write the dates as 2024-02-01.",
            )

        if order == YEAR_FIRST:
            year, month, day = first, second, third
        elif order == MONTH_FIRST:
            month, day, year = first, second, third
        else:
            day, month, year = first, second, third
        try:
            parsed = date(_full_year(year), _MONTHS.get(month.lower()) or int(month), int(day))
        except ValueError:
            raise self._date_error(index, "does not exist. Correct it.") from None
        return (parsed - date(1970, 1, 1)).days

    def _parse_clock(self, index: int) -> tuple[int, float]:
        """The seconds since midnight, and the offset from UTC in seconds or NaN."""
        text = self.clocks[index] or "0:00"
        match = _CLOCK.fullmatch(text)
        seconds = _seconds_since_midnight(match) if match else None
        last_hour = 25 if self.counts_hours else 24
        if match is None or seconds is None or seconds > last_hour * 3600:
            line = self.lines[first_true(self.clock_index == index)]
            raise StudyError(
                f"{self.source}, row {line}: {text[:40]!r} is not a time of day. Write it as "
                "13:05, or with an offset as 13:05+01:00."
            )
        return seconds, self._parse_offset(match)

    def _parse_offset(self, clock: re.Match[str]) -> float:
        if match := re.search(r"([+-])(\d\d?):?(\d\d)?$", clock["offset"] or ""):
            seconds = int(match[2]) * 3600 + int(match[3] or 0) * 60
            return seconds if match[1] == "+" else -seconds
        suffix = clock["suffix"] or ""
        named = zone_in(suffix)
        if clock["offset"] or (named and named.label == "UTC"):  # the offset is Z
            return 0.0

        if named is None:
            # Beside CDT, CST is that of North America and not of China.
            if "CST" in suffix and any("CDT" in other for other in self._distinct_suffixes):
                return -6.0 * 3600
            if not _HARMLESS_SUFFIX.fullmatch(suffix):
                raise StudyError(
                    f"{self.source}: its times end in {suffix.strip()[:20]!r}, which is not a "
                    "known time zone. Remove that, and set `time_zone`."
                )
            return np.nan
        # A label such as CET on every row may mean the region's clock, which is decided later.
        if named.region and len(self._distinct_suffixes) == 1:
            return np.nan
        offset = named.zone.utcoffset(None)
        return np.nan if offset is None else offset.total_seconds()

    def _require_consistent_dates(self, days: Ints) -> None:
        """Refuse a file in which the dates jump where their form changes.

        A spreadsheet rewrites the dates that fit its own order of fields, and leaves the rest.
        """
        is_ambiguous = np.array([_is_ambiguous(text) for text in self.dates])[self.date_index]
        changes_form = is_ambiguous[1:] != is_ambiguous[:-1]
        jumps = changes_form & (np.abs(np.diff(days[self.date_index])) > 1)
        if jumps.any():
            rewritten_row = first_true(~is_ambiguous)
            original_row = first_true(is_ambiguous)
            raise self._date_error(
                self.date_index[rewritten_row],
                f"has another form than {self.dates[self.date_index[original_row]]!r} in row "
                f"{self.lines[original_row]}, and the dates jump where the form changes, at row "
                f"{self.lines[first_true(jumps) + 1]}. A spreadsheet has probably swapped the "
                "day, month or year in some dates. Fetch the file again, and use it without "
                "saving it from a spreadsheet.",
            )

    def _date_error(self, index: int, cause: str) -> StudyError:
        line = self.lines[first_true(self.date_index == index)]
        return StudyError(f"{self.source}, row {line}: the date {self.dates[index]!r} {cause}")


def date_orders(sheets: Sequence[Timestamps]) -> list[str | None]:
    """Each sheet's order of day and month. One that does not show it takes that of all others."""
    own_orders = [sheet.date_order() for sheet in sheets]
    shown = {order for order in own_orders if order}
    common = shown.pop() if len(shown) == 1 else None
    return [order or common for order in own_orders]


def clock_of(match: re.Match[str]) -> str:
    """The time of day in a match of `TIMESTAMP` or `TIME_OF_DAY`, or "" if it has none."""
    clock: str = match["clock"] or ""
    if match.re is TIMESTAMP and match["hour"]:
        clock = f"{match['hour']}:00{match['utc'] or ''}"
    # A zone at the end of a range belongs to its start too.
    if match["end"] and not _suffix(clock) and (zone := _TRAILING_ZONE.search(match["end"])):
        return f"{clock} {zone[0]}"
    return clock


def _fields(date_text: str) -> list[str]:
    if date_text.isdigit():
        return [date_text[:4], date_text[4:6], date_text[6:]]
    return re.findall(r"\d+|[A-Za-z]+", date_text)


def _is_ambiguous(date_text: str) -> bool:
    """Whether the date's form does not show the order of its fields, as in 01/02/2024."""
    return all(field.isdigit() and len(field) <= 2 for field in _fields(date_text)[:2])


def _full_year(text: str) -> int:
    year = int(text)
    if len(text) == 4:
        return year
    return 2000 + year if year < 69 else 1900 + year


def _seconds_since_midnight(clock: re.Match[str]) -> int | None:
    """From a match of `_CLOCK`. None if one of its fields is out of range."""
    hour = int(clock["hour"])
    minute = int(clock["minute"])
    second = round(float((clock["second"] or "0").replace(",", ".")))
    if minute >= 60 or second > 60:
        return None
    if clock["am_pm"]:
        if hour > 12:
            return None
        hour %= 12
        if clock["am_pm"].lower().startswith("p"):
            hour += 12
    return hour * 3600 + minute * 60 + second


def _suffix(clock: str) -> str:
    match = _CLOCK.fullmatch(clock)
    return (match["suffix"] or "").strip() if match else ""
