"""A made-up day of wind, and files of forecasts for it."""

import pandas as pd

import scenario_dispatch as sd
from scenario_dispatch.error_models import from_file
from scenario_dispatch.readers.metered.forecast import read_forecast
from scenario_dispatch.readers.settings import ForecastSettings
from support.site_files import gusts
from support.systems import START, system_of, wind_of

HOURS = pd.date_range("2020-07-01", periods=24 * 12, freq="h")
WIND_MW = gusts(len(HOURS), 0, 500)
SYSTEM = system_of([(0, 0, 900, 900, 25)], [(0, 500)], [600] * len(HOURS))
WINDOW = sd.make_window(SYSTEM, wind_of(WIND_MW, [500]), START + 10, 1)
DEFAULTS = {
    "key": "mine",
    "of": "wind",
    "quantiles": {},
    "point": None,
    "capacity_mw": None,
    "has_own_capacity": False,
    "scale": 1,
    "year": None,
}


def forecast_settings(path, **settings):
    """Any setting that is not one of the record's own is for reading the file."""
    own = {name: settings.pop(name, default) for name, default in DEFAULTS.items()}
    return ForecastSettings(path=str(path), file_options={"utc_offset": 0} | settings, **own)


def from_frame(folder, frame, window=WINDOW, index_label="time", **settings):
    frame.to_csv(path := folder / "forecast.csv", index_label=index_label)
    forecast = read_forecast(window.wind.output, 500, forecast_settings(path, **settings))
    return from_file.make(window, "mine", forecast, 30)
