"""Handles files that number each day's hours: 25 when clocks go back, 23 when they go forward."""

from dataclasses import replace
from datetime import datetime, timedelta, tzinfo

import numpy as np

from scenario_dispatch.common.arrays import Ints
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.metered.clock import Clock, LocalRows
from scenario_dispatch.readers.metered.zones import DAY, HOUR


def with_counted_hours(rows: LocalRows, seconds_since_midnight: Ints, clock: Clock) -> LocalRows:
    """Give all rows of such a day the offset from UTC that holds at its midnight.

    A day whose hours follow the clock, with one left out or given twice, is not changed.
    """
    midnight = rows.local_seconds - seconds_since_midnight
    has_value = np.isfinite(rows.values)
    hour = _renumber_inserted_hour(seconds_since_midnight // HOUR, midnight)
    first_hour = 1 if hour.min() > 0 else 0
    offset_seconds = rows.offset_seconds.copy()

    if clock.zone:
        for day_start in np.unique(midnight[np.isnan(offset_seconds)]).tolist():
            offset_at_start = _offset_seconds(clock.zone, day_start)
            offset_at_end = _offset_seconds(clock.zone, day_start + DAY)
            if offset_at_start == offset_at_end:
                continue
            day_hours = 24 + (offset_at_start - offset_at_end) // HOUR
            is_on_day = midnight == day_start
            given_hours = set(hour[is_on_day & has_value].tolist())
            has_25th_hour = day_hours == 25 and first_hour + 24 in given_hours
            if has_25th_hour or given_hours == set(range(first_hour, first_hour + day_hours)):
                offset_seconds[is_on_day] = offset_at_start

    is_unexplained = (hour == 25) & has_value & np.isnan(offset_seconds)
    if is_unexplained.any():
        cause = "no time zone is known"
        if clock.zone:
            cause = f"clocks in {clock.zone} do not go back on that day"
        raise StudyError(
            f"{rows.source}, row {rows.lines[first_true(is_unexplained)]}: has an hour 25, but "
            f"{cause}. Set `{clock.setting}` to the file's zone, such as America/New_York."
        )
    return replace(rows, local_seconds=midnight + hour * HOUR, offset_seconds=offset_seconds)


def _renumber_inserted_hour(hour: Ints, midnight: Ints) -> Ints:
    """An hour 25 between two consecutive hours, such as 2 and 3, repeats the earlier of them."""
    hour = hour.copy()
    for i in np.flatnonzero(hour[1:-1] == 25) + 1:
        if midnight[i - 1] == midnight[i + 1] and abs(hour[i + 1] - hour[i - 1]) == 1:
            hour[i] = min(hour[i - 1], hour[i + 1])
    return hour


def _offset_seconds(zone: tzinfo, local_seconds: int) -> int:
    time = datetime(1970, 1, 1, tzinfo=zone) + timedelta(seconds=local_seconds)
    return round((time.utcoffset() or timedelta()).total_seconds())
