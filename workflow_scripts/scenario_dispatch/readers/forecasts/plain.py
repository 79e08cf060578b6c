"""A forecast without times of issue. It has one value for each time, like metered data."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scenario_dispatch.data.forecast import Known
from scenario_dispatch.data.reading_notes import HowRead
from scenario_dispatch.data.series import Series, side_by_side
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.forecasts.limits import Range
from scenario_dispatch.readers.forecasts.sheet import ForecastSheet
from scenario_dispatch.readers.metered.cleaning import Meter
from scenario_dispatch.readers.metered.clock import Readings
from scenario_dispatch.readers.metered.faults import ManyConflicts
from scenario_dispatch.readers.metered.readings import to_readings
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.zones import HOUR


class Plain:
    def __init__(
        self,
        sheets: Sequence[ForecastSheet],
        date_orders: Sequence[str | None],
        interval_minutes: int,
        allowed: Range,
        settings: FileSettings,
    ) -> None:
        by_key = []
        for i, key in enumerate(sheets[0].keys):
            parts = [
                part
                for sheet, order in zip(sheets, date_orders, strict=True)
                for part in to_readings(sheet.columns[i], order, settings, sheet.origin)
            ]
            limits = allowed.limits(key, np.concatenate([one.values * one.to_mw for one in parts]))
            held = [_held(part, interval_minutes) for part in parts]
            meter = Meter(held, interval_minutes, np.inf, 0, limits, allowed.least_mw(key))
            by_key.append(_series(meter, settings.key))
        series = side_by_side(by_key, sheets[0].source)
        hours = settings.known_hours_ahead
        if hours is None:
            timing = "not known, so it serves a lead of one interval only", "no column gives it"
        else:
            timing = f"{hours:g} h before each value's time", f"{settings.key}.known_hours_ahead"
        self._series = replace(series, how=HowRead.of([*series.how.rows(), ("issued", *timing)]))
        # An interval is decided `lead - 1` intervals before it starts. 0.083 h means 5 minutes.
        self.longest_lead = round(60 * (hours or 0)) // interval_minutes + 1

    def known_at(self, lead: int | None, decides_daily: bool = False) -> Known:
        """The same values at any lead."""
        is_known = np.isfinite(self._series.values_mw).all(axis=1)
        leads = np.where(is_known, self.longest_lead, np.nan)
        return Known(self._series, leads, usual_ages=np.full(2, self.longest_lead))


def _series(meter: Meter, key: str) -> Series:
    try:
        series, _ = meter.series()
    except ManyConflicts as error:
        raise StudyError(
            f"{error} If each file is one issue, set `{key}.issued` to the column that says when "
            "it was published, or to `file name`."
        ) from None
    return series


def _held(part: Readings, minutes: int) -> Readings:
    """Give a coarser forecast a row for each interval, from its timestamp through its step."""
    interval, step = 60 * minutes, part.step_seconds
    if step <= interval:
        return part
    if step % interval:
        raise StudyError(
            f"{part.source}: has a value every {step // 60} minutes, which does not fit "
            f"`interval_minutes: {minutes}`. Give a step that is a multiple or a divisor of it."
        )
    times = np.unique(part.seconds[np.isfinite(part.values)])
    following = np.append(times, np.iinfo(np.int64).max // 2)[
        times.searchsorted(part.seconds, side="right")
    ]
    until_next = following - part.seconds
    # A step of several hours on a local clock is an hour longer when clocks go back.
    longest = step + HOUR if step > HOUR else step
    length = np.where(until_next <= longest, until_next, step)
    count = np.maximum(np.rint(length / interval).astype(np.int64), 1)
    row = np.arange(len(count)).repeat(count)
    within = np.arange(len(row)) - (count.cumsum() - count)[row]
    return replace(
        part,
        lines=part.lines[row],
        seconds=part.seconds[row] + within * interval,
        values=part.values[row],
        is_ambiguous=part.is_ambiguous[row],
        step_seconds=interval,
        how=[*part.how, ("step", f"each value holds for {step // 60} minutes", "the timestamps")],
    )
