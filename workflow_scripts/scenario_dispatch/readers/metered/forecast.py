"""A file of forecasts, which is read as metered wind is."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import laid_series
from scenario_dispatch.readers.metered.cleaning import Meter
from scenario_dispatch.readers.metered.clock import Readings
from scenario_dispatch.readers.metered.readings import FileSettings, read_column
from scenario_dispatch.readers.metered.sheets import list_files
from scenario_dispatch.series import Forecast, Series, side_by_side
from scenario_dispatch.system import System
from scenario_dispatch.wind import Solar, Wind


def read_forecast_of(
    name: str, system: System, wind: Wind, solar: Solar | None, settings: Mapping[str, Any]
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
    settings = FileSettings(key, **given)
    unit = next((value for item, value, _ in truth.how.rows() if item == "unit"), "MW")
    settings = replace(settings, inherited={"unit": (unit, f"as the {of}"), **settings.inherited})
    levels, files = sorted(quantiles, key=float), list_files(path, key)
    columns = [quantiles[level] for level in levels] if levels else [point]
    parts = [read_column(files, column, settings) for column in columns]
    if not has_own_capacity:  # the rescaling may be meant for the unit of the other file
        parts = [
            [replace(one, to_mw=one.to_mw * truth.how.omitted) for one in part] for part in parts
        ]
    series = side_by_side([_series(part, truth.interval_minutes) for part in parts], path)
    series = series.scaled(plants_mw / capacity_mw if capacity_mw else scale)
    middle = series.first_day + 1, series.first_day + series.days - 2
    if year and int(str(min(middle))[:4]) <= year <= int(str(max(middle))[:4]):
        series = laid_series(series, truth, year, path)[0]
    return Forecast(series, np.array(levels, float), of, path)


def _series(parts: list[Readings], minutes: int) -> Series:
    """A coarser forecast holds for each interval within its step. A gap stays a gap."""
    step = max(minutes, *(part.step_seconds // 60 for part in parts))
    if step % minutes or 1440 % step:
        raise StudyError(
            f"{parts[0].source}: has a value every {step} minutes, which does not fit "
            f"`interval_minutes: {minutes}`. Give a step that is a multiple or a divisor of it."
        )
    series, _ = Meter(parts, step, np.inf, held_minutes=0).series()
    values_mw = series.values_mw.repeat(step // minutes, axis=0)
    return replace(series, interval_minutes=minutes, values_mw=values_mw)
