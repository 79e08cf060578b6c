"""Time zones and daylight saving time.

Times are seconds since 1970. `local_seconds` are counted on the file's own clock, as if it were
UTC. In spring that clock may skip an hour, and in autumn it may show one hour twice.
"""

import difflib
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.errors import StudyError

HOUR = 3600
DAY = 86_400
SECOND_HOUR_FLAGS = ("b", "y", "yes", "true", "1")
# One zone for each common set of daylight saving rules, to recognise a clock that is not named.
DAYLIGHT_SAVING_ZONES = (
    "America/Los_Angeles",
    "Europe/Dublin",
    "Europe/Berlin",
    "Europe/Helsinki",
    "Australia/Sydney",
    "Pacific/Auckland",
    "America/Santiago",
)


@dataclass(frozen=True)
class UtcTimes:
    """Each array has an entry for each local time."""

    seconds: Ints  # meaningless where skipped
    is_skipped: Bools  # the clock never showed this time
    is_ambiguous: Bools  # the clock showed this time twice


@dataclass(frozen=True)
class ClockChange:
    row: int
    evidence: str  # for a message


def zone_named(name: str, setting: str) -> ZoneInfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        similar = difflib.get_close_matches(name, sorted(available_timezones()), n=1, cutoff=0.5)
        example = similar[0] if similar else DAYLIGHT_SAVING_ZONES[0]
        raise StudyError(
            f"{setting}: {name!r} is not in the time zone database. Give a name such as {example}."
        ) from None


def standard_offset_hours(zone: tzinfo, seconds: int) -> float:
    """The zone's offset from UTC in the winter of that time's year.

    It is the smaller of the year's two offsets, since Ireland calls its summer time standard.
    """
    year = (datetime(1970, 1, 1) + timedelta(seconds=seconds)).year
    offsets = [zone.utcoffset(datetime(year, month, 15)) or timedelta() for month in (1, 7)]
    return min(offsets).total_seconds() / HOUR


def have_same_offsets(one: tzinfo, other: tzinfo, local_seconds: Ints) -> bool:
    """Whether two zones have the same offset at noon of each of those days."""
    days = np.unique(local_seconds // DAY).tolist()
    noons = (datetime(1970, 1, 1, 12) + timedelta(days=day) for day in days)
    return all(one.utcoffset(noon) == other.utcoffset(noon) for noon in noons)


def may_be_regional_time(region: tzinfo, fixed: tzinfo, local_seconds: Ints) -> bool:
    """Whether times labelled with a `fixed` offset could be the region's, and would then differ."""
    if have_same_offsets(region, fixed, local_seconds):
        return False
    return not _is_skipped(local_seconds, region).any()


def to_utc(local_seconds: Ints, zone: tzinfo, repeat_flags: Texts) -> UtcTimes:
    """Convert the times of a file's rows, which must be in the file's order.

    The flags tell the two autumn hours apart. Where they do not, the order of the rows does, and
    an hour that the file has only once counts as the first.
    """
    earlier, later, is_skipped = possible_utc_times(local_seconds, zone)
    is_ambiguous = earlier != later
    is_second = np.zeros(len(local_seconds), bool)
    is_undecided = is_ambiguous.copy()
    for day in np.unique(local_seconds[is_ambiguous] // DAY):
        rows = np.flatnonzero(is_ambiguous & (local_seconds // DAY == day))
        flagged = _flagged_as_second(rows, local_seconds, repeat_flags)
        if flagged.size:
            is_second[flagged] = True
            is_undecided[rows] = False
    is_second[_second_by_order(np.flatnonzero(is_undecided), local_seconds)] = True
    return UtcTimes(np.where(is_second, later, earlier), is_skipped, is_ambiguous)


def find_clock_change(local_seconds: Ints, values: Floats, step_seconds: int) -> ClockChange | None:
    """Find an hour that is missing or repeated exactly when the clocks of some zone change."""
    rows = np.flatnonzero(np.isfinite(values))
    rows = rows[local_seconds[rows].argsort(kind="stable")]
    seconds_apart = np.diff(local_seconds[rows])
    before_gap = rows[:-1][seconds_apart == HOUR + step_seconds]
    repeats = rows[1:][(seconds_apart == 0) & (np.diff(values[rows]) != 0)]
    if not before_gap.size and not repeats.size:
        return None

    for zone in map(ZoneInfo, DAYLIGHT_SAVING_ZONES):
        start_is_skipped = _is_skipped(local_seconds[before_gap] + step_seconds, zone)
        end_is_skipped = _is_skipped(local_seconds[before_gap] + HOUR, zone)
        in_spring = before_gap[start_is_skipped & end_is_skipped]
        if in_spring.size:
            evidence = "the hour after this row is missing, as when clocks go forward"
            return ClockChange(int(in_spring[0]), evidence)
        earlier, later, _ = possible_utc_times(local_seconds[repeats], zone)
        in_autumn = repeats[earlier != later]
        # If times are repeated all through the file, the cause is something else.
        if len(in_autumn) > len(repeats) / 2:
            return ClockChange(int(in_autumn[0]), "this hour comes twice, as when clocks go back")
    return None


def _flagged_as_second(rows: Ints, local_seconds: Ints, flags: Texts) -> Ints:
    """Those of one autumn's ambiguous `rows` that their flags put in the second hour.

    A flag may mean "repeated" or "summer time". Either way, the first hour has the same flag as
    the row before it.
    """
    earlier_rows = np.flatnonzero(local_seconds < local_seconds[rows].min())
    flag_before = None
    if earlier_rows.size:
        flag_before = flags[earlier_rows[local_seconds[earlier_rows].argmax()]]
    own_flags = flags[rows]
    if "dst" in own_flags and flag_before != "dst":  # operators put that label on either hour
        return np.zeros(0, np.int64)
    if flag_before in own_flags.tolist():
        return np.asarray(rows[own_flags != flag_before])
    return np.asarray(rows[np.isin(own_flags, SECOND_HOUR_FLAGS)])


def _second_by_order(rows: Ints, local_seconds: Ints) -> list[int]:
    """Those ambiguous `rows` that come in the later half of the rows with the same time.

    Each block of adjacent rows is handled separately, since a file may join several downloads.
    """
    steps = np.diff(local_seconds)
    is_newest_first = (steps < 0).sum() > (steps > 0).sum()
    second: list[int] = []
    for block in np.split(rows, np.flatnonzero(np.diff(rows) > 1) + 1):
        for time in np.unique(local_seconds[block]):
            same_time = block[local_seconds[block] == time].tolist()
            if is_newest_first:
                same_time.reverse()
            second += same_time[(len(same_time) + 1) // 2 :]
    return second


def _is_skipped(local_seconds: Ints, zone: tzinfo) -> Bools:
    _, _, is_skipped = possible_utc_times(local_seconds, zone)
    return is_skipped


def possible_utc_times(local_seconds: Ints, zone: tzinfo) -> tuple[Ints, Ints, Bools]:
    """The earlier and the later UTC time that each may mean, and whether the clock skipped it."""
    times = pd.DatetimeIndex(local_seconds.astype("datetime64[s]"))
    everywhere = np.ones(len(times), bool)
    as_summer = times.tz_localize(zone, ambiguous=everywhere, nonexistent="NaT")
    as_winter = times.tz_localize(zone, ambiguous=~everywhere, nonexistent="NaT")
    earlier = np.minimum(as_summer.asi8, as_winter.asi8)
    later = np.maximum(as_summer.asi8, as_winter.asi8)
    return earlier, later, as_summer.isna()
