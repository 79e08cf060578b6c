"""Makes wind and load from pandas series, which are cleaned like the series from files."""

from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.system import ALL_PLANTS, System
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.calendar import with_other_load
from scenario_dispatch.readers.metered.cleaning import Meter
from scenario_dispatch.readers.metered.clock import Clock, LocalRows, Readings
from scenario_dispatch.readers.metered.plants import matched_to_load, metered_profiles
from scenario_dispatch.readers.metered.zones import standard_offset_hours, zone_named
from scenario_dispatch.readers.plausibility import check_load


def make_wind(
    system: System,
    output_mw: pd.Series | pd.DataFrame,
    *,
    capacity_mw: float | None = None,
    time_zone: str | None = None,
    utc_offset: float | None = None,
    year: int | None = None,
) -> Profiles:
    """Make the wind of the system's plants from one total, or from a column for each plant.

    The wind keeps its own dates, unless `year` names the year to match to the system's load.
    """
    plants = system.plants
    # The copper plate has merged its plants into one, so their names are no longer known.
    if isinstance(output_mw, pd.DataFrame) and plants.name.tolist() == [ALL_PLANTS]:
        output_mw = output_mw.sum(axis=1, skipna=False)
    if not isinstance(output_mw, pd.DataFrame):
        columns = [output_mw]
        column_of_plant = np.zeros(len(plants.name), np.int64)
    elif sorted(output_mw.columns) == sorted(plants.name):
        columns = [output_mw[name] for name in plants.name]
        column_of_plant = np.arange(len(plants.name))
    else:
        raise StudyError(f"output_mw: needs one column for each of {', '.join(plants.name)}.")
    if capacity_mw is not None and not 0 < capacity_mw < np.inf:
        raise StudyError(f"capacity_mw: must be above 0, not {capacity_mw}.")
    utc_offset = _offset(system, utc_offset)
    clocks = [_clock(column, "output_mw", time_zone, utc_offset) for column in columns]
    readings = [_readings(*pair, "output_mw") for pair in zip(columns, clocks, strict=True)]
    interval_minutes = system.load.interval_minutes
    wind = metered_profiles(readings, column_of_plant, plants, capacity_mw, interval_minutes)
    wind = wind.with_origin(**_origin(columns[0], clocks[0], utc_offset))
    return wind if year is None else matched_to_load(wind, system.load, year, "year")


def with_load(
    system: System,
    load_mw: pd.Series,
    *,
    time_zone: str | None = None,
    utc_offset: float | None = None,
) -> System:
    """Return the system with that total load, on the dates of `load_mw`."""
    utc_offset = _offset(system, utc_offset)
    clock = _clock(load_mw, "load_mw", time_zone, utc_offset)
    readings = _readings(load_mw, clock, "load_mw")
    load, _ = Meter(readings, system.load.interval_minutes, capacity_mw=None).series()
    system = with_other_load(system, load.with_origin(**_origin(load_mw, clock, utc_offset)))
    check_load(system, is_metered=True, fix="Give `load_mw` in MW, scaled to suit this system.")
    return system


def _offset(system: System, given: float | None) -> float | None:
    return system.utc_offset if given is None and np.isfinite(system.utc_offset) else given


def _clock(series: pd.Series, name: str, time_zone: str | None, utc_offset: float | None) -> Clock:
    """Without a `utc_offset`, the times become the standard time of the series' own zone."""
    index = getattr(series, "index", None)
    if not isinstance(index, pd.DatetimeIndex) or index.hasnans or series.ndim != 1 or series.empty:
        raise StudyError(f"{name}: must be a pandas Series with a time in each row of its index.")
    zone = zone_named(time_zone, "time_zone") if time_zone else None
    if utc_offset is None:
        own_zone = zone or index.tz
        first_seconds = int(index.as_unit("s").asi8[0])
        utc_offset = standard_offset_hours(own_zone, first_seconds) if own_zone else 0.0
    return Clock(zone, utc_offset, "time_zone")


def _origin(series: pd.Series, clock: Clock, given_offset: float | None) -> dict[str, Any]:
    """What is known of the series' clock, so that a frame of its forecasts can be read alike."""
    is_known = given_offset is not None or clock.zone or series.index.tz
    return {
        "utc_offset": clock.utc_offset if is_known else np.nan,
        "time_zone": str(clock.zone or ""),
    }


def _readings(series: pd.Series, clock: Clock, name: str) -> list[Readings]:
    if not pd.api.types.is_numeric_dtype(series):
        raise StudyError(f"{name}: must hold numbers. Convert it with pandas.to_numeric.")
    values = series.to_numpy(float, na_value=np.nan)
    rows = LocalRows(
        source=name,
        lines=np.arange(len(series)),
        local_seconds=series.index.as_unit("s").asi8,  # in UTC, if the index has a zone
        offset_seconds=np.full(len(series), np.nan if series.index.tz is None else 0.0),
        values=np.where(np.isfinite(values), values, np.nan),
        repeat_flags=np.full(len(series), ""),
    )
    return clock.readings(rows)
