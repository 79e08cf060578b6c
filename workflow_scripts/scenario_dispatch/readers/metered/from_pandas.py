"""Wind and load from pandas series, cleaned as those from files are."""

import numpy as np
import pandas as pd

from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.system import System
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import with_other_load
from scenario_dispatch.readers.metered.cleaning import Meter
from scenario_dispatch.readers.metered.clock import Clock, Readings, Rows
from scenario_dispatch.readers.metered.plants import laid_on_load, metered_wind
from scenario_dispatch.readers.metered.zones import standard_offset_hours, zone_named


def make_wind(
    system: System,
    output_mw: pd.Series | pd.DataFrame,
    *,
    capacity_mw: float | None = None,
    time_zone: str | None = None,
    utc_offset: float | None = None,
    year: int | None = None,
) -> Profiles:
    """Wind for the system's plants, from one series for all or a frame with a column for each.

    It keeps its own dates, unless `year` names the one to lay on the system's load.
    """
    plants = system.plants
    if isinstance(output_mw, pd.DataFrame) and not system.is_network:
        output_mw = output_mw.sum(axis=1, skipna=False)
    if not isinstance(output_mw, pd.DataFrame):
        columns, fed_by = [output_mw], np.zeros(len(plants.name), np.int64)
    elif sorted(output_mw.columns) == sorted(plants.name):
        columns, fed_by = [output_mw[name] for name in plants.name], np.arange(len(plants.name))
    else:
        raise StudyError(f"output_mw: needs one column for each of {', '.join(plants.name)}.")
    if capacity_mw is not None and not 0 < capacity_mw < np.inf:
        raise StudyError(f"capacity_mw: must be above 0, not {capacity_mw}.")
    readings = [_readings(column, "output_mw", time_zone, utc_offset) for column in columns]
    wind = metered_wind(readings, fed_by, plants, capacity_mw, system.load.interval_minutes)
    return wind if year is None else laid_on_load(wind, system.load, year, "year")


def with_load(
    system: System,
    load_mw: pd.Series,
    *,
    time_zone: str | None = None,
    utc_offset: float | None = None,
) -> System:
    """The system with that total load, on the series' own dates."""
    readings = _readings(load_mw, "load_mw", time_zone, utc_offset)
    return with_other_load(system, Meter(readings, system.load.interval_minutes, None).series()[0])


def _readings(
    series: pd.Series, name: str, time_zone: str | None, offset: float | None
) -> list[Readings]:
    """Without an `offset`, standard time is that of the series' own zone."""
    index = getattr(series, "index", None)
    if not isinstance(index, pd.DatetimeIndex) or index.hasnans or series.ndim != 1 or series.empty:
        raise StudyError(f"{name}: must be a pandas Series with a time in each row of its index.")
    if not pd.api.types.is_numeric_dtype(series):
        raise StudyError(f"{name}: must hold numbers. Convert it with pandas.to_numeric.")
    zone = zone_named(time_zone, "time_zone") if time_zone else None
    seconds = index.as_unit("s").asi8  # in UTC, if the index has a zone
    if offset is None:
        own = zone or index.tz
        offset = standard_offset_hours(own, int(seconds[0])) if own else 0.0
    stamped = np.full(len(series), np.nan if index.tz is None else 0.0)
    values = series.to_numpy(float, na_value=np.nan)
    values = np.where(np.isfinite(values), values, np.nan)
    clock = Clock(zone, offset, "time_zone")
    lines, marks = np.arange(len(series)), np.full(len(series), "")
    return clock.readings(Rows(name, lines, seconds, stamped, values, marks))
