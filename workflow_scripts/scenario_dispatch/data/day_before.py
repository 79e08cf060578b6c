"""A window as the day-ahead decision sees it: by the hour, and from one time of the day before."""

from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.common.words import time_text
from scenario_dispatch.data.series import by_hour
from scenario_dispatch.data.window import Window
from scenario_dispatch.errors import StudyError

DAY_HOURS = 24
LOOK_AHEAD_HOURS = 12  # of the following day, which a commitment looks at too


def first_lead(decided_at_hour: int, is_look_ahead: bool = False) -> int:
    """The lead of a day's first hour. An hour at a lead of 1 is decided as it starts."""
    return DAY_HOURS * (2 if is_look_ahead else 1) - decided_at_hour + 1


def seen_a_day_ahead(window: Window, decided_at_hour: int) -> Window:
    """Each hour, as it is seen when its own day is decided."""
    view = _hourly(window, first_lead(decided_at_hour))
    if view.uses_actual_values.any():
        raise StudyError(
            f"weeks: {time_text(view.time[view.uses_actual_values][0])} is decided at "
            f"{decided_at_hour:02}:00 on the day before, from the last values that are known then, "
            f"but {_lack(view)}. Choose another first day."
        )
    return view


def seen_in_look_ahead(window: Window, decided_at_hour: int, has_forecast: Bools) -> Window:
    """Each hour, as it is seen when the day before its own is decided.

    No model forecasts an hour whose `uses_actual_values` is set. That is every hour that no
    look-ahead holds, or for which `has_forecast` is not set.
    """
    view = _hourly(window, first_lead(decided_at_hour, is_look_ahead=True))
    hour = np.arange(len(view.time))
    is_seen = (hour >= DAY_HOURS) & (hour % DAY_HOURS < LOOK_AHEAD_HOURS) & has_forecast
    return replace(view, uses_actual_values=view.uses_actual_values | ~is_seen)


def _lack(view: Window) -> str:
    """Say what persistence lacks. It looks back by up to two days."""
    observed = view.observed
    rows = slice(max(view.rows.start - 2 * DAY_HOURS, 0), view.rows.start)
    hour, column = np.nonzero(np.isnan(observed.output.values_mw[rows]))
    if not hour.size:
        return f"the data start on {observed.output.first_day}"
    time = observed.output.time(rows)[hour[-1]]
    return f"the {observed.quantity[column[-1]]} has a gap at {time_text(time)}"


def _hourly(window: Window, lead: int) -> Window:
    minutes = window.system.load.interval_minutes
    observed = replace(window.observed.hourly(), lead=lead, decides_daily=True)
    rows = observed.output.rows(window.first_day, window.days)

    def means(values: Floats) -> Floats:
        return np.asarray(by_hour(values, minutes).mean(axis=1))

    def forecast_mw(real_mw: Floats, quantity: str) -> Floats:
        if quantity not in observed.quantities:
            return means(real_mw)
        return window.system.by_plant(observed.forecast_mw(rows)[:, observed.quantity == quantity])

    return replace(
        window,
        system=replace(window.system, load=window.system.load.hourly()),
        wind=window.wind.hourly(),
        solar=window.solar.hourly(),
        observed=observed,
        time=observed.output.time(rows),
        hours=1.0,
        load_mw=means(window.load_mw),
        wind_mw=means(window.wind_mw),
        forecast_mw=forecast_mw(window.wind_mw, "wind"),
        solar_mw=means(window.solar_mw),
        solar_forecast_mw=forecast_mw(window.solar_mw, "solar"),
        uses_actual_values=~observed.has_forecast[rows],
        min_mw=means(window.min_mw),
        max_mw=means(window.max_mw),
        ramp_mw=window.ramp_mw / window.hours,
        no_load_cost=np.zeros(rows.stop - rows.start),
        start_cost=np.zeros(rows.stop - rows.start),
    )
