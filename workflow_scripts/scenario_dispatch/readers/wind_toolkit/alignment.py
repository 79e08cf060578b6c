"""Laying one site's year on the load's calendar, by day of the year and standard time."""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.series import MINUTES_PER_DAY, intervals_per_step
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import namesakes
from scenario_dispatch.readers.clock import first_of_each_day
from scenario_dispatch.readers.wind_toolkit.sites import Record


@dataclass(frozen=True)
class Calendar:
    """The load's days, and the wind year that is laid on them."""

    first_day: np.datetime64
    days: int
    interval_minutes: int
    utc_offset: float
    wind_year: int


@dataclass(frozen=True)
class Aligned:
    values: Floats  # (intervals, values averaged into each)
    continuous: Bools  # (intervals,)
    original: Bools
    faults: Texts  # (days,)
    gaps: Texts


def align(record: Record, calendar: Calendar, source: str, utc_offset: float) -> Aligned:
    """`utc_offset` is that of the record's clock."""
    minute = record.time.astype(np.int64)
    steps, counts = np.unique(np.diff(np.unique(minute)), return_counts=True)
    if not steps.size:
        raise StudyError(f"{source}: has fewer than two rows in `wind.year`. Fetch it again.")
    step = int(steps[counts.argmax()])
    averaged = intervals_per_step(source, step, calendar.interval_minutes)
    # A value stands for the whole step that holds its stamp: hourly rows are stamped at :30.
    slot = minute // step
    year = np.datetime64(str(calendar.wind_year), "Y")
    new_year, next_year = np.array([year, year + 1], "datetime64[m]").astype(np.int64) // step
    per_day = MINUTES_PER_DAY // step

    days, stands_in = namesakes(calendar.first_day, calendar.days, calendar.wind_year)
    shift = round((utc_offset - calendar.utc_offset) * 60) // step
    wanted = (days.astype(np.int64)[:, None] * per_day + np.arange(per_day) + shift).ravel()
    copied = stands_in.repeat(per_day)

    # Hours that the time zone pushes off one end of the year come from its other end.
    absent = _rows(slot, wanted) < 0
    wanted -= (next_year - new_year) * (absent & (wanted >= next_year))
    wanted += (next_year - new_year) * (absent & (wanted < new_year))
    if next_year - new_year == 366 * per_day:  # files usually leave 29 February out
        leap_day = new_year // per_day + 59
        if not (slot // per_day == leap_day).any():
            on_leap_day = wanted // per_day == leap_day
            wanted -= per_day * on_leap_day
            copied |= on_leap_day

    row = _rows(slot, wanted)
    values = np.where(row >= 0, record.values[row], np.nan)
    follows = np.concatenate([[False], np.diff(wanted) == 1])
    if utc_offset:
        # A local-time file is one UTC year rolled round, so it has a seam at the UTC new year.
        follows &= (wanted - new_year - round(utc_offset * 60) // step) % (
            next_year - new_year
        ) != 0

    fault_at = {int(slot[i]): message for i, message in record.faults.items()}
    faulty = np.flatnonzero(np.isin(wanted, list(fault_at)))
    unknown = np.flatnonzero(np.isnan(values))

    def gap(i: int) -> str:
        when = np.datetime64(int(wanted[unknown[i]]) * step, "m")
        return (
            f"{source}: the row for {when} is missing, or holds the fill value. "
            "Mend the file, remove the site, or choose a window without that day."
        )

    follows = follows.reshape(-1, averaged)
    whole = np.asarray(follows[:, 1:].all(axis=1))
    return Aligned(
        values=values.reshape(-1, averaged),
        continuous=follows.all(axis=1) & np.concatenate([[False], whole[:-1]]),
        original=~np.asarray(copied.reshape(-1, averaged).any(axis=1)),
        faults=first_of_each_day(
            calendar.days, faulty // per_day, lambda i: fault_at[wanted[faulty[i]]]
        ),
        gaps=first_of_each_day(calendar.days, unknown // per_day, gap),
    )


def _rows(slot: Ints, wanted: Ints) -> Ints:
    """Where each wanted slot lies in the sorted `slot`, or -1."""
    row = np.minimum(slot.searchsorted(wanted), len(slot) - 1)
    return np.where(slot[row] == wanted, row, -1)
