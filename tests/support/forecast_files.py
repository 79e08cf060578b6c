"""A made-up day of wind, and files of forecasts for it."""

import numpy as np
import pandas as pd

import scenario_dispatch as sd
from scenario_dispatch.data.forecast import Actual
from scenario_dispatch.error_models import from_file
from scenario_dispatch.readers.forecasts.keys import (
    check_forecast_keys,
    settings_of_covariate,
    settings_of_forecast,
)
from scenario_dispatch.readers.forecasts.reading import ForecastFile
from support.site_files import gusts
from support.systems import START, series, system_of, wind_of

HOURS = pd.date_range("2020-07-01", periods=24 * 12, freq="h")
WIND_MW = gusts(len(HOURS), 0, 500)
SYSTEM = system_of([(0, 0, 900, 900, 25)], [(0, 500)], [600] * len(HOURS))
WINDOW = sd.make_window(SYSTEM, wind_of(WIND_MW, [500]), START + 10, 1)


def open_forecast(path, actual=None, *, covariate=False, utc_offset=0, **keys):
    """Read a file with those keys of the config."""
    actual = actual or WINDOW.actual("wind")
    keys["path"] = str(path)
    if covariate:
        return ForecastFile(actual, settings_of_covariate("mine", keys, "wind", utc_offset, {}))
    check_forecast_keys("mine", keys)
    return ForecastFile(actual, settings_of_forecast("mine", keys, utc_offset, {}))


def actual_of(minutes=60, capacity_mw=500, **origin):
    """A series of which only the interval, the capacity and the origin matter."""
    output = series(np.zeros(12 * 1440 // minutes), minutes)
    return Actual("wind", output.with_origin(**origin), capacity_mw)


def window_at(lead):
    return sd.make_window(SYSTEM, WINDOW.wind, START + 10, 1, lead_intervals=lead)


def from_frame(folder, frame, window=WINDOW, index_label="time", year=0, **keys):
    frame.to_csv(path := folder / "forecast.csv", index_label=index_label)
    forecast = open_forecast(path, actual_of(year=year), **keys).at_lead(window.observed.lead)
    return from_file.make(window, "mine", forecast, 30)


def archive(every=6, horizons=range(1, 19), wind=None):
    """Issues of the wind that are 2 MW too low for each hour of their horizon, and 1 MW wide."""
    wind = pd.Series(WIND_MW, HOURS) if wind is None else wind
    issued = pd.date_range(wind.index[0], wind.index[-1], freq=f"{every}h")
    table = pd.MultiIndex.from_product([issued, horizons], names=["issued", "horizon"]).to_frame()
    table["valid"] = table.issued + pd.to_timedelta(table.horizon, "h")
    median_mw = (wind.reindex(table.valid).to_numpy() + 100 - 2 * table.horizon).round(2)
    table = table.assign(q10=median_mw - 0.5, q50=median_mw, q90=median_mw + 0.5)
    return table.dropna().round({"q10": 2, "q90": 2}).reset_index(drop=True)


def newest_in_time(table, times, lead, minutes=60, holds_minutes=60, column="q50"):
    """The rule of the manual, applied to one time after another."""
    values = []
    for time in times:
        covers = (table.valid <= time) & (time < table.valid + pd.Timedelta(minutes=holds_minutes))
        known = table[covers & (table.issued <= time - pd.Timedelta(minutes=(lead - 1) * minutes))]
        values.append(known.sort_values("issued")[column].iloc[-1] if len(known) else np.nan)
    return np.array(values)


def medians(file, times, lead=1):
    return file.at_lead(lead).central().at(np.asarray(times, "datetime64[m]"))[:, 0]
