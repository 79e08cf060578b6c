"""Moves one site's year to the load's dates, by month and day, in the system's standard time."""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.series import MINUTES_PER_DAY, intervals_per_step
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import same_days_in_year
from scenario_dispatch.readers.dates import first_message_of_each_day, most_common
from scenario_dispatch.readers.wind_toolkit.sites import SiteSeries


@dataclass(frozen=True)
class Calendar:
    """The load's days, and the year of wind to match to them."""

    first_day: np.datetime64
    days: int
    interval_minutes: int
    utc_offset: float  # of the system's standard time, in hours
    wind_year: int


@dataclass(frozen=True)
class AlignedSite:
    """One site's output on the calendar. The other fields are as in `Profiles` and `Series`."""

    output_mw: Floats  # (intervals, the site's steps in one interval)
    is_continuous: Bools  # (intervals,)
    is_original: Bools  # (intervals,)
    faults: Texts  # (days,)
    gaps: Texts  # (days,)


@dataclass(frozen=True)
class _Year:
    """The wind's year in slots. A slot is one of the site's steps, counted from 1970."""

    start: int
    stop: int
    slots_per_day: int

    @classmethod
    def of(cls, year: int, step_minutes: int) -> "_Year":
        minutes = np.array([str(year), str(year + 1)], "datetime64[m]").astype(np.int64)
        start, stop = (minutes // step_minutes).tolist()
        return cls(start, stop, MINUTES_PER_DAY // step_minutes)

    @property
    def length(self) -> int:
        return self.stop - self.start

    def is_on_leap_day(self, slots: Ints) -> Bools:
        if self.length != 366 * self.slots_per_day:
            return np.zeros(len(slots), bool)
        day_of_year = (slots - self.start) // self.slots_per_day
        return np.asarray(day_of_year == 31 + 28)


def align(site: SiteSeries, calendar: Calendar, source: str, utc_offset: float) -> AlignedSite:
    """Take the site's power for each interval. `utc_offset` is that of the site's own times."""
    minutes = site.time.astype(np.int64)
    steps_minutes = np.diff(np.unique(site.time)).astype(np.int64)
    if not steps_minutes.size:
        raise StudyError(f"{source}: has fewer than two rows in `wind.year`. Fetch it again.")
    step_minutes = most_common(steps_minutes)
    steps_per_interval = intervals_per_step(source, step_minutes, calendar.interval_minutes)
    year = _Year.of(calendar.wind_year, step_minutes)
    # A value applies to the whole slot that holds its timestamp. Hourly rows are at minute 30.
    slots = minutes // step_minutes

    zone_shift = round((utc_offset - calendar.utc_offset) * 60) // step_minutes
    wanted, is_copy = _wanted_slots(slots, calendar, year, zone_shift)
    rows = _rows_of(wanted, slots)
    output_mw = np.where(rows >= 0, site.values[rows], np.nan)

    follows_previous = np.concatenate([[False], np.diff(wanted) == 1])
    if utc_offset:
        # A file in local time is one UTC year, rotated. So it has a break at the UTC new year.
        utc_new_year = year.start + round(utc_offset * 60) // step_minutes
        follows_previous &= (wanted - utc_new_year) % year.length != 0

    fault_of_slot = {int(slots[row]): message for row, message in site.faults.items()}
    faulty = np.flatnonzero(np.isin(wanted, list(fault_of_slot)))
    missing = np.flatnonzero(np.isnan(output_mw))

    def describe_fault(i: int) -> str:
        return fault_of_slot[wanted[faulty[i]]]

    def describe_gap(i: int) -> str:
        time = np.datetime64(int(wanted[missing[i]]) * step_minutes, "m")
        return (
            f"{source}: the row for {time} is missing, or holds the fill value. "
            "Correct the file, remove the site, or choose a window without that day."
        )

    per_day = year.slots_per_day
    return AlignedSite(
        output_mw=output_mw.reshape(-1, steps_per_interval),
        is_continuous=_continuous_intervals(follows_previous.reshape(-1, steps_per_interval)),
        is_original=~np.asarray(is_copy.reshape(-1, steps_per_interval).any(axis=1)),
        faults=first_message_of_each_day(calendar.days, faulty // per_day, describe_fault),
        gaps=first_message_of_each_day(calendar.days, missing // per_day, describe_gap),
    )


def _wanted_slots(
    slots: Ints, calendar: Calendar, year: _Year, zone_shift: int
) -> tuple[Ints, Bools]:
    """The slot to read for each step of the calendar, and whether it stands in for 29 February."""
    per_day = year.slots_per_day
    days, is_replaced = same_days_in_year(calendar.first_day, calendar.days, calendar.wind_year)
    wanted = (days.astype(np.int64)[:, None] * per_day + np.arange(per_day) + zone_shift).ravel()
    is_copy = is_replaced.repeat(per_day)

    # If the time zone moves hours past one end of the file's year, they come from its other end.
    is_absent = _rows_of(wanted, slots) < 0
    wanted[is_absent & (wanted >= year.stop)] -= year.length
    wanted[is_absent & (wanted < year.start)] += year.length

    # Files usually leave 29 February out, even in a leap year.
    if not year.is_on_leap_day(slots).any():
        on_leap_day = year.is_on_leap_day(wanted)
        wanted[on_leap_day] -= per_day
        is_copy |= on_leap_day
    return wanted, is_copy


def _continuous_intervals(follows_previous: Bools) -> Bools:
    """Which intervals have no break in them, at their start, or within the interval before.

    The argument is (intervals, steps), and says whether each step really followed the last.
    """
    is_unbroken_within = np.asarray(follows_previous[:, 1:].all(axis=1))
    previous_is_unbroken = np.concatenate([[False], is_unbroken_within[:-1]])
    return np.asarray(follows_previous.all(axis=1) & previous_is_unbroken)


def _rows_of(wanted: Ints, slots: Ints) -> Ints:
    """The position of each wanted slot in the sorted `slots`, or -1 if it is not there."""
    rows = np.minimum(slots.searchsorted(wanted), len(slots) - 1)
    return np.where(slots[rows] == wanted, rows, -1)
