"""Hours that are counted from midnight: 25 when clocks go back, and 23 when they go forward."""

from dataclasses import replace
from datetime import datetime, timedelta, tzinfo

import numpy as np

from scenario_dispatch.common.arrays import Ints
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.clock import Clock, Rows
from scenario_dispatch.readers.metered.zones import HOUR


def with_counted_hours(rows: Rows, since_midnight: Ints, clock: Clock) -> Rows:
    """All rows of such a day get the offset from UTC that its midnight has.

    A day whose hours are named by the clock, with one left out or given twice, stays as it is.
    """
    midnight, has_value = rows.clock - since_midnight, np.isfinite(rows.values)
    hour = _as_repeated_hour(since_midnight // HOUR, midnight)
    first, offset = int(hour.min() > 0), rows.offset.copy()
    for day in np.unique(midnight[np.isnan(offset)]).tolist() if clock.zone else ():
        before, after = (_offset(clock.zone, seconds) for seconds in (day, day + 24 * HOUR))
        if before != after:
            is_today, length = midnight == day, 24 + (before - after) // HOUR
            given = set(hour[is_today & has_value].tolist())
            has_extra = length == 25 and first + 24 in given
            if has_extra or given == set(range(first, first + length)):
                offset[is_today] = before
    if (is_odd := (hour == 25) & has_value & np.isnan(offset)).any():
        cause = f"clocks in {clock.zone} do not go back on that day" if clock.zone else ""
        raise StudyError(
            f"{rows.source}, row {rows.lines[is_odd.argmax()]}: has an hour 25, but "
            f"{cause or 'no time zone is known'}. Set `{clock.setting}` to the file's zone, such "
            "as America/New_York."
        )
    return replace(rows, clock=midnight + hour * HOUR, offset=offset)


def _as_repeated_hour(hour: Ints, midnight: Ints) -> Ints:
    """An hour 25 that stands between two hours in a row, such as 2 and 3, repeats the earlier."""
    hour = hour.copy()
    for i in np.flatnonzero(hour[1:-1] == 25) + 1:
        if midnight[i - 1] == midnight[i + 1] and abs(hour[i + 1] - hour[i - 1]) == 1:
            hour[i] = min(hour[i - 1], hour[i + 1])
    return hour


def _offset(zone: tzinfo | None, seconds: int) -> int:
    time = datetime(1970, 1, 1, tzinfo=zone) + timedelta(seconds=seconds)
    return round((time.utcoffset() or timedelta()).total_seconds())
