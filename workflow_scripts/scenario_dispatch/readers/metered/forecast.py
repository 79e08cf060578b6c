"""A file of forecasts, which is read as metered wind is."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.series import Forecast, Series, side_by_side
from scenario_dispatch.data.system import System
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import laid_series
from scenario_dispatch.readers.metered.cleaning import Meter
from scenario_dispatch.readers.metered.clock import Readings
from scenario_dispatch.readers.metered.limits import (
    CENTRAL_FORECAST,
    MOST_LOAD,
    OUTER_QUANTILE,
    Limits,
)
from scenario_dispatch.readers.metered.readings import FileSettings, read_column
from scenario_dispatch.readers.metered.sheets import list_files
from scenario_dispatch.readers.metered.zones import HOUR


def read_forecast_of(
    name: str, system: System, wind: Profiles, solar: Solar | None, settings: Mapping[str, Any]
) -> Forecast:
    plants = solar.plants if solar and settings["of"] == "solar" else wind
    truth = system.load if settings["of"] == "load" else plants.output
    return read_forecast(f"own_error_models.{name}", truth, plants.capacity_mw.sum(), **settings)


def read_forecast(
    key: str,
    truth: Series,
    plants_mw: float,
    *,
    of: str,
    path: str,
    quantiles: Mapping[str, str | int],
    point: str | int | None,
    capacity_mw: float | None,
    has_own_capacity: bool,
    scale: float,
    year: int | None,
    **given: Any,
) -> Forecast:
    """`plants_mw` is the system's capacity, after `scale`. `truth` was laid from `year`.

    Where the forecast's settings and headings are silent, it is read as `truth` was.
    """
    settings = FileSettings(key, is_forecast=True, **given)
    unit = next((value for item, value, _ in truth.how.rows() if item == "unit"), "MW")
    settings = replace(settings, inherited={"unit": (unit, f"as the {of}"), **settings.inherited})
    levels, files = sorted(quantiles, key=float), list_files(path, key)
    columns = [quantiles[level] for level in levels] if levels else [point]
    parts = [read_column(files, column, settings) for column in columns]
    if not has_own_capacity:  # the rescaling may be meant for the unit of the other file
        parts = [
            [replace(one, to_mw=one.to_mw * truth.how.omitted) for one in part] for part in parts
        ]
    factor = plants_mw / capacity_mw if capacity_mw else scale
    probabilities = np.array(levels, float)
    most_mw = MOST_LOAD * np.nanmedian(truth.values_mw.sum(axis=1)) if of == "load" else plants_mw
    name = "twice the usual load" if of == "load" else "the capacity"
    by_column = [
        _series(part, truth.interval_minutes, _limits(part, most_mw / factor, name, is_central))
        for part, is_central in zip(parts, probabilities == 0.5 if levels else [True], strict=True)
    ]
    series = side_by_side(by_column, path).scaled(factor)
    middle = series.first_day + 1, series.first_day + series.days - 2
    if year and int(str(min(middle))[:4]) <= year <= int(str(max(middle))[:4]):
        series = laid_series(series, truth, year, path)[0]
    return Forecast(series, probabilities, of, path)


def _limits(parts: list[Readings], capacity: float, name: str, is_central: bool) -> Limits:
    least, most = CENTRAL_FORECAST if is_central else OUTER_QUANTILE
    values_mw = np.concatenate([part.values * part.to_mw for part in parts])
    if (values_mw > most * capacity).sum() > np.isfinite(values_mw).sum() / 2:
        return Limits(-np.inf, np.inf, np.inf)  # its unit is wrong, which gets its own warning
    return Limits(least * capacity, most * capacity, capacity, name)


def _series(parts: list[Readings], minutes: int, limits: Limits) -> Series:
    """A gap stays a gap."""
    held = [_held(part, minutes) for part in parts]
    series, _ = Meter(held, minutes, np.inf, held_minutes=0, limits=limits).series()
    return series


def _held(part: Readings, minutes: int) -> Readings:
    """A coarser forecast gets a row for each interval, from its own timestamp through its step."""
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
        twice=part.twice[row],
        step_seconds=interval,
        how=[*part.how, ("step", f"each value holds for {step // 60} minutes", "the timestamps")],
    )
