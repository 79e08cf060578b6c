"""A file of forecasts, which is read as metered wind is."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import laid_series
from scenario_dispatch.readers.metered.cleaning import Meter
from scenario_dispatch.readers.metered.readings import Readings, clock_of, read_column
from scenario_dispatch.readers.metered.sheets import list_files
from scenario_dispatch.series import Forecast, Series, side_by_side


def read_forecast(
    key: str,
    truth: Series,
    plants_mw: float,
    *,
    of: str,
    path: str,
    quantiles: Mapping[str, str | int],
    point: str | int | None,
    time_zone: str | None,
    utc_offset: float,
    capacity_mw: float | None,
    scale: float,
    year: int | None,
) -> Forecast:
    """`plants_mw` is the system's capacity, after `scale`. `truth` was laid from `year`."""
    files, clock = list_files(path, key), clock_of(time_zone, utc_offset, key)
    levels = sorted(quantiles, key=float)
    columns = [quantiles[level] for level in levels] if levels else [point]
    parts = [_series(read_column(files, c, clock, key), truth.interval_minutes) for c in columns]
    series = side_by_side(parts, path).scaled(plants_mw / capacity_mw if capacity_mw else scale)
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
