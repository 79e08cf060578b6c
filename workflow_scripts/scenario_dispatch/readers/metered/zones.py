"""From clock time to standard time. Times are seconds since 1970 on their own clock."""

import difflib
from datetime import datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Bools, Ints, Texts
from scenario_dispatch.errors import StudyError

HOUR = 3600
SECOND_PASS = ("b", "y", "yes", "true", "1")
# One zone for each of the commonest sets of rules, by which an unnamed clock is recognised.
CHANGING = (
    "America/Los_Angeles",
    "Europe/Dublin",
    "Europe/Berlin",
    "Europe/Helsinki",
    "Australia/Sydney",
    "Pacific/Auckland",
    "America/Santiago",
)


def zone_named(name: str, setting: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        nearest = difflib.get_close_matches(name, sorted(available_timezones()), 1, 0.5)
        raise StudyError(
            f"{setting}: {name!r} is not in the zone database. Give a name such as "
            f"{next(iter(nearest), CHANGING[0])}."
        ) from None


def standard_offset_hours(zone: tzinfo, seconds: int) -> float:
    """The lesser of that year's two offsets: Ireland calls its summer time the standard one."""
    year = (datetime(1970, 1, 1) + timedelta(seconds=seconds)).year
    offsets = (zone.utcoffset(datetime(year, month, 15)) or timedelta() for month in (1, 7))
    return min(offsets).total_seconds() / HOUR


def are_alike(one: tzinfo, other: tzinfo, clock: Ints) -> bool:
    """Whether they have the same offset at noon of each of those days."""
    noons = (
        datetime(1970, 1, 1, 12) + timedelta(day) for day in np.unique(clock // 86_400).tolist()
    )
    return all(one.utcoffset(noon) == other.utcoffset(noon) for noon in noons)


def may_follow(region: tzinfo, fixed: tzinfo, clock: Ints) -> bool:
    """Whether times labelled with a fixed offset could be the region's clock, and differ."""
    return not are_alike(region, fixed, clock) and not _candidates(clock, region)[2].any()


def to_utc(clock: Ints, zone: tzinfo, marks: Texts) -> tuple[Ints, Bools, Bools]:
    """With the rows whose time does not exist, and those whose time the clock shows twice.

    Where `marks` do not tell the autumn hour's first pass from its second, the order of the rows
    does. An hour that the file has once is then taken as the first.
    """
    early, late, absent = _candidates(clock, zone)
    twice = early != late
    direction = 1 if (np.diff(clock) > 0).sum() >= (np.diff(clock) < 0).sum() else -1
    by_order = twice.copy()
    for day in np.unique(clock[twice] // 86_400):
        rows = np.flatnonzero(twice & (clock // 86_400 == day))
        if (second := _marked_as_second(rows, clock, marks)).size:
            early[second] = late[second]
            by_order[rows] = False
    rows = np.flatnonzero(by_order)
    for block in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1):
        for stamp in np.unique(clock[block]):
            same = block[clock[block] == stamp][::direction]
            second = same[(len(same) + 1) // 2 :]
            early[second] = late[second]
    return early, absent, twice


def _marked_as_second(rows: Ints, clock: Ints, marks: Texts) -> Ints:
    """The first pass is marked like the row before it, whether a flag means a repeat or summer."""
    earlier = np.flatnonzero(clock < clock[rows].min())
    before = marks[earlier[clock[earlier].argmax()]] if earlier.size else None
    if "dst" in marks[rows] and before != "dst":  # operators put that label on either pass
        return rows[:0]
    if before in marks[rows].tolist():
        return np.asarray(rows[marks[rows] != before])
    return np.asarray(rows[np.isin(marks[rows], SECOND_PASS)])


def find_clock_change(clock: Ints, values: np.ndarray, step: int) -> tuple[int, str] | None:
    """A row at which an hour is left out or comes twice just as some zone's clock changes."""
    rows = np.flatnonzero(np.isfinite(values))
    rows = rows[clock[rows].argsort(kind="stable")]
    apart = np.diff(clock[rows])
    before_hole = rows[:-1][apart == HOUR + step]
    repeats = rows[1:][(apart == 0) & (np.diff(values[rows]) != 0)]
    for name in CHANGING if before_hole.size or repeats.size else ():
        first, last = (_candidates(clock[before_hole] + s, ZoneInfo(name))[2] for s in (step, HOUR))
        for row in before_hole[first & last][:1]:
            return int(row), "the hour after this row is left out, as when clocks go forward"
        early, late, _ = _candidates(clock[repeats], ZoneInfo(name))
        # Rows that clash all through the file have another cause.
        for row in repeats[early != late][: int(2 * (early != late).sum() > len(repeats))]:
            return int(row), "this hour comes twice, as when clocks go back"
    return None


def _candidates(clock: Ints, zone: tzinfo) -> tuple[Ints, Ints, Bools]:
    """The earlier and the later UTC time that each may mean, and whether it means none."""
    stamps = pd.DatetimeIndex(clock.astype("datetime64[s]"))
    both = [
        stamps.tz_localize(zone, ambiguous=np.full(len(clock), flag), nonexistent="NaT")
        for flag in (True, False)
    ]
    return np.minimum(*(b.asi8 for b in both)), np.maximum(*(b.asi8 for b in both)), both[0].isna()
