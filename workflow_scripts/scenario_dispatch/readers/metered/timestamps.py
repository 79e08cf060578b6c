"""Dates and times as operators write them. Each distinct date and time is parsed once."""

import calendar
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Texts
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.labels import Zone, zone_in

_NAMES = "january february march april may june july august september october november december"
_MONTHS = {
    name[:length]: number
    for number, name in enumerate(_NAMES.split(), start=1)
    for length in (3, 4, 9)
}
_MONTH = rf"(?:{'|'.join(_MONTHS)})\.?"
_YEAR, _GAP = r"(?:\d{4}|\d\d)", r"[-/., ]{1,2}"
_DATE = (
    rf"\d{{4}}{_GAP}(?:\d\d?|{_MONTH}){_GAP}\d\d?"
    rf"|(?:\d\d?{_GAP}(?:\d\d?|{_MONTH})|{_MONTH}{_GAP}\d\d?){_GAP}{_YEAR}"
    rf"|\d\d{_MONTH}{_YEAR}|(?:19|20)\d\d[01]\d[0-3]\d"
)
_OFFSET = r" ?(?:UTC|GMT)?(?P<zone>Z|[+-]\d\d?(?::?\d\d)?)"
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)[:.]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?"
    rf"\s?(?P<half>[ap]\.?m\.?)?(?:{_OFFSET})?(?P<label>\W*[a-z].*| ?\*)?",
    re.IGNORECASE,
)
# A stamp may name its weekday, and may run on to its interval's end.
STAMP = re.compile(
    rf"'?(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<date>{_DATE})"
    r"(?:(?:[T_,\s]+|(?<=\d{8}))(?P<clock>\d\d?[:.]?\d\d[^;|\t]*?)"
    r"|(?:T|(?<=\d{8})[_ ]?)(?P<hour>[0-2]\d)(?P<utc>Z)?)?"  # as in 2020070812
    r"(?: [-–] (?P<end>\d[^;|\t]*))?",
    re.IGNORECASE,
)
TIME = re.compile(
    r"(?P<clock>\d\d?:\d\d(?::[\d.]+)?\s?[a-z.(/)* ]*(?:[+-][\d:]+)??)"
    r"(?: ?[-–] ?(?P<end>\d\d?:\d\d.*))?",
    re.IGNORECASE,
)
_TRAILING = re.compile(r"\(.*\)$|\b[A-Z]{3,4}(/[A-Z]{3,4})?$")
DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day first", "month first", "year first"


@dataclass(frozen=True)
class Stamps:
    """One sheet's stamps. Each row has the index of its date's text, and of its time's."""

    source: str
    lines: Ints
    dates: list[str]
    date_index: Ints
    clocks: list[str]
    clock_index: Ints
    counts_hours: bool = False  # the times are the hours of each day, of which there may be 25

    def order(self) -> str | None:
        """How dates such as 01/02/2024 are ordered, if the sheet's own show it."""
        fields = [(i, _fields(text)) for i, text in enumerate(self.dates) if _is_open(text)]
        firsts, _, lasts = ({found[k] for _, found in fields} for k in range(3))
        if all(len(last) == 2 for last in lasts) and len(lasts) > max(len(firsts), 2):
            return YEAR_FIRST  # a year does not change more often than a day
        day_first, month_first = ([i for i, f in fields if int(f[k]) > 12] for k in range(2))
        if day_first and month_first:
            odd, usual = sorted((day_first, month_first), key=len)
            raise self._date_error(
                odd[0],
                f"has its day and month in the other order than {self.dates[usual[0]]!r}. "
                "Write all dates alike, best as 2024-02-01.",
            )
        return DAY_FIRST if day_first else MONTH_FIRST if month_first else None

    def seconds(self, order: str | None) -> tuple[Ints, Floats]:
        """Each row's time on its own clock, and its offset from UTC or NaN, in seconds."""
        days = np.array([self._day(i, order) for i in range(len(self.dates))], np.int64)
        self._require_joined_up(days)
        offset = self._parsed[self.clock_index, 1]
        return days[self.date_index] * 86_400 + self.since_midnight, offset

    @property
    def since_midnight(self) -> Ints:
        """Each row's seconds from the start of its date."""
        return np.asarray(self._parsed[self.clock_index, 0], np.int64)

    @cached_property
    def _parsed(self) -> Floats:
        return np.array([self._clock(i) for i in range(len(self.clocks))])

    def marks(self) -> Texts:
        """What each row's time has behind it, such as the B of a repeated hour."""
        labels = [re.sub(r"[\s()]", "", _label(clock)).lower() for clock in self.clocks]
        return np.array(labels)[self.clock_index]

    def _day(self, index: int, order: str | None) -> int:
        text = self.dates[index]
        first, second, third = _fields(text)
        if not _is_open(text):
            order = YEAR_FIRST if len(first) == 4 and first.isdigit() else DAY_FIRST
            order = order if first.isdigit() else MONTH_FIRST
        elif order is None and int(first) != int(second):
            raise self._date_error(
                index,
                "may have its day or its month first, and no date in the column shows which. "
                "Give files that reach a month's 13th, or write the dates as 2024-02-01.",
            )
        year, month, day = {
            YEAR_FIRST: (first, second, third),
            MONTH_FIRST: (third, first, second),
        }.get(order or "", (third, second, first))
        century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
        try:
            found = date(century + int(year), _MONTHS.get(month.lower()) or int(month), int(day))
        except ValueError:
            raise self._date_error(index, "is no date. Correct it.") from None
        return calendar.timegm(found.timetuple()) // 86_400

    def _clock(self, index: int) -> tuple[float, float]:
        text = self.clocks[index] or "0:00"
        if found := _CLOCK.fullmatch(text):
            hour, minute = int(found["hour"]), int(found["minute"])
            if half := found["half"]:
                hour = hour % 12 + 12 * (half[0] in "pP") if hour <= 12 else 99
            second = round(float((found["second"] or "0").replace(",", ".")))
            total = hour * 3600 + minute * 60 + second
            if minute < 60 and second <= 60 and total <= 86_400 + 3600 * self.counts_hours:
                return total, self._offset_seconds(found)
        line = self.lines[np.argmax(self.clock_index == index)]
        raise StudyError(
            f"{self.source}, row {line}: {text[:40]!r} is no time of day. Write it as 13:05, or "
            "with an offset as 13:05+01:00."
        )

    def zone(self) -> Zone | None:
        """The one that all times name. Where they name several, each has its own offset."""
        return zone_in(*self._labels) if len(self._labels) == 1 else None

    def _offset_seconds(self, clock: re.Match[str]) -> float:
        if found := re.search(r"([+-])(\d\d?):?(\d\d)?$", clock["zone"] or ""):
            return int(f"{found[1]}1") * (int(found[2]) * 3600 + int(found[3] or 0) * 60)
        zone, others = zone_in(label := clock["label"] or ""), self._labels
        if clock["zone"] or (zone and zone.label == "UTC"):
            return 0.0
        if zone is None and "CST" in label and any("CDT" in other for other in others):
            return -6.0 * 3600
        if zone is None and not re.fullmatch(
            r"\W*(dst|[ab]|h|hrs?|uhr|local.*|cst|ist)?\W*", label, re.I
        ):
            raise StudyError(
                f"{self.source}: its times end in {label.strip()[:20]!r}, which is no known time "
                "zone. Remove that, and set `time_zone`."
            )
        is_own = zone and (len(others) > 1 or not zone.region)
        offset = zone.clock.utcoffset(None) if zone and is_own else None
        return np.nan if offset is None else offset.total_seconds()

    @cached_property
    def _labels(self) -> set[str]:
        return set(map(_label, self.clocks))

    def _require_joined_up(self, days: Ints) -> None:
        """A spreadsheet rewrites the dates that fit its own order, and leaves the rest."""
        form = np.array([_is_open(text) for text in self.dates])[self.date_index]
        breaks = (np.diff(form) != 0) & (np.abs(np.diff(days[self.date_index])) > 1)
        for row in np.flatnonzero(breaks)[:1]:
            rewritten, kept = (int(np.argmax(form == side)) for side in (False, True))
            raise self._date_error(
                self.date_index[rewritten],
                f"is written unlike {self.dates[self.date_index[kept]]!r} in row "
                f"{self.lines[kept]}, and the two kinds do not join up at row "
                f"{self.lines[row + 1]}. A spreadsheet has probably turned some dates round. "
                "Fetch the file again, and use it without saving it from a spreadsheet.",
            )

    def _date_error(self, index: int, cause: str) -> StudyError:
        line = self.lines[np.argmax(self.date_index == index)]
        return StudyError(f"{self.source}, row {line}: the date {self.dates[index]!r} {cause}")


def settle_orders(sheets: Sequence[Stamps]) -> Iterable[str | None]:
    """A sheet that does not show its order takes the others', if they agree."""
    own = [sheet.order() for sheet in sheets]
    shown = set(filter(None, own))
    common = shown.pop() if len(shown) == 1 else None
    return [order or common for order in own]


def _fields(text: str) -> list[str]:
    if text.isdigit():
        return [text[:4], text[4:6], text[6:]]
    return re.findall(r"\d+|[A-Za-z]+", text)


def _is_open(text: str) -> bool:
    """Whether the text alone leaves the order of its fields open."""
    return all(field.isdigit() and len(field) <= 2 for field in _fields(text)[:2])


def _label(clock: str) -> str:
    found = _CLOCK.fullmatch(clock)
    return (found["label"] or "").strip() if found else ""


def clock_of(found: re.Match[str]) -> str:
    """From a match of `STAMP` or `TIME`. A zone at the end of a range belongs to its start too."""
    clock: str = found["clock"] or ""
    if found.re is STAMP and found["hour"]:
        clock = f"{found['hour']}:00{found['utc'] or ''}"
    if found["end"] and not _label(clock) and (zone := _TRAILING.search(found["end"])):
        return f"{clock} {zone[0]}"
    return clock
