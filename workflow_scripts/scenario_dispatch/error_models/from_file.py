"""An error model from a file of forecasts: quantiles, or a point forecast with its past errors."""

import numpy as np

from scenario_dispatch.data.observed import total_of
from scenario_dispatch.data.series import Forecast, HowRead
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.empirical import spread_of
from scenario_dispatch.error_models.forecasts import table_of, when
from scenario_dispatch.error_models.joining import model_of_forecasts
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.plausibility import check_forecast
from scenario_dispatch.error_models.table import Table
from scenario_dispatch.errors import StudyError

CHECKED_DAYS = 60  # on either side of the window: a wrong clock shows only over many days


def make(window: Window, key: str, forecast: Forecast, history_days: int) -> ErrorModel:
    return model_of_forecasts(
        window, {forecast.quantity: table(window, key, forecast, history_days)}
    )


def table(window: Window, key: str, forecast: Forecast, history_days: int) -> Table:
    """The quantiles of each interval, in MW of the quantity itself."""
    quantity, series = forecast.quantity, forecast.series
    truth = total_of(window.observed, quantity)
    series.overlap(window.first_day, window.days)  # raises the first bad cell
    values_mw = series.at(window.time)
    is_missing = np.isnan(values_mw).any(axis=1)
    if (missed := window.time[is_missing & ~window.is_on_truth]).size:
        raise StudyError(
            f"{key}: {forecast.source} has no forecast for {when(missed[0])} in standard "
            f"time, and lacks {is_missing.sum():,} intervals of that window in all. It runs from "
            f"{series.first_day} to {series.first_day + series.days - 1}. Fill them in, or choose "
            "other `weeks`."
        )
    values_mw[is_missing] = truth.values_mw[window.rows][is_missing]

    around = window.first_day - CHECKED_DAYS, window.first_day + window.days + CHECKED_DAYS
    time = np.arange(*around, np.timedelta64(series.interval_minutes, "m"))
    check_forecast(key, forecast.central().at(time)[:, 0], truth, time, _clock_advice(series.how))

    if forecast.probabilities.size:
        return table_of([(forecast.probabilities, row) for row in values_mw], window, key)
    history = window.observed.history(window.first_day, history_days)
    past_mw = (truth.values_mw[history] - series.at(truth.time(history)))[:, 0]
    spread = spread_of(past_mw, history, window, key, by_daylight=quantity == "solar")
    return spread.shifted(values_mw[:, 0])


def _clock_advice(how: HowRead) -> str:
    """The origins show where a setting was inherited from the metered series."""
    taken = {item: f"{value} [{origin}]" for item, value, origin in how.rows()}
    return (
        f"Check its `time`, taken as {taken['time']}; its `timestamps`, taken as the "
        f"{taken['timestamps']}; and its `time_zone`, taken as {taken['clock']}. Unless you give "
        "a forecast its own, it inherits the last two from the metered series."
    )
