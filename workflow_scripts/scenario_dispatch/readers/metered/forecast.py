"""A file of forecasts, which is read as metered wind is."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.series import Forecast, Series, side_by_side
from scenario_dispatch.data.system import System
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import covers_year, matched_series
from scenario_dispatch.readers.metered.cleaning import Meter
from scenario_dispatch.readers.metered.clock import Readings
from scenario_dispatch.readers.metered.limits import (
    CENTRAL_FORECAST,
    MOST_LOAD,
    OUTER_QUANTILE,
    Limits,
)
from scenario_dispatch.readers.metered.readings import read_column
from scenario_dispatch.readers.metered.settings import FileSettings
from scenario_dispatch.readers.metered.sheets import list_files
from scenario_dispatch.readers.metered.zones import HOUR
from scenario_dispatch.readers.settings import ForecastSettings


def read_forecast_of(
    system: System, wind: Profiles, solar: Solar | None, settings: ForecastSettings
) -> Forecast:
    plants = solar.plants if solar and settings.of == "solar" else wind
    real = system.load if settings.of == "load" else plants.output
    return read_forecast(real, plants.capacity_mw.sum(), settings)


def read_forecast(real: Series, plants_mw: float, settings: ForecastSettings) -> Forecast:
    """Read the forecasts of the series `real`. `plants_mw` is the system's capacity, as scaled.

    What the forecast's own settings and headings do not say is taken from how `real` was read.
    """
    levels = sorted(settings.quantiles, key=float)
    probabilities = np.array(levels, float)
    columns = [settings.quantiles[level] for level in levels] if levels else [settings.point]
    factor = plants_mw / settings.capacity_mw if settings.capacity_mw else settings.scale
    if settings.of == "load":
        most_mw = MOST_LOAD * np.nanmedian(real.values_mw.sum(axis=1))
        limit_name = "twice the usual load"
    else:
        most_mw = plants_mw
        limit_name = "the capacity"

    by_column = []
    for i, parts in enumerate(_read_columns(real, columns, settings)):
        is_central = not levels or probabilities[i] == 0.5
        limits = _limits(parts, most_mw / factor, limit_name, is_central)
        by_column.append(_series(parts, real.interval_minutes, limits))
    series = side_by_side(by_column, settings.path).scaled(factor)
    if settings.year and covers_year(series, settings.year):
        series = matched_series(series, real, settings.year, settings.path)[0]
    return Forecast(series, probabilities, settings.of, settings.path)


def _read_columns(
    real: Series, columns: Sequence[str | int | None], settings: ForecastSettings
) -> list[list[Readings]]:
    file_settings = FileSettings(settings.key, is_forecast=True, **settings.file_options)
    real_unit = next((value for item, value, _ in real.how.rows() if item == "unit"), "MW")
    inherited = {"unit": (real_unit, f"as the {settings.of}"), **file_settings.inherited}
    file_settings = replace(file_settings, inherited=inherited)
    files = list_files(settings.path, settings.key)
    by_column = [read_column(files, column, file_settings) for column in columns]
    if settings.has_own_capacity:
        return by_column
    # The metered series' capacity or scale may be meant for that file's unit, such as kW.
    return [
        [replace(part, to_mw=part.to_mw * real.how.units_per_mw) for part in parts]
        for parts in by_column
    ]


def _limits(parts: list[Readings], capacity: float, name: str, is_central: bool) -> Limits:
    least, most = CENTRAL_FORECAST if is_central else OUTER_QUANTILE
    values_mw = np.concatenate([part.values * part.to_mw for part in parts])
    if (values_mw > most * capacity).sum() > np.isfinite(values_mw).sum() / 2:
        return Limits(-np.inf, np.inf, np.inf)  # its unit is wrong, which gets its own warning
    return Limits(least * capacity, most * capacity, capacity, name)


def _series(parts: list[Readings], minutes: int, limits: Limits) -> Series:
    """Join the parts into one series. No gap is filled."""
    held = [_held(part, minutes) for part in parts]
    series, _ = Meter(held, minutes, np.inf, held_minutes=0, limits=limits).series()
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
