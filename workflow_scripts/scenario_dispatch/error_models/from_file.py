"""An error model from a file of forecasts: quantiles, or a point forecast with its past errors."""

from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Bools
from scenario_dispatch.data.forecast import Forecast
from scenario_dispatch.data.observed import total_of
from scenario_dispatch.data.series import month_of
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.empirical import past_error_table
from scenario_dispatch.error_models.forecasts import table_of
from scenario_dispatch.error_models.joining import model_of_forecasts
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.plausibility import check_file
from scenario_dispatch.error_models.table import QuantileRow, Table


def make(window: Window, key: str, forecast: Forecast, history_days: int) -> ErrorModel:
    """`key` names the model in messages."""
    quantiles = table(window, key, forecast, history_days)
    return model_of_forecasts(window, {forecast.quantity: quantiles})


def table(window: Window, key: str, forecast: Forecast, history_days: int) -> Table:
    """The quantiles of each interval, in MW of the quantity itself."""
    quantiles = unchecked_table(window, key, forecast, history_days)
    actual = total_of(window.observed, forecast.quantity)
    check_file(key, forecast, actual, month_of(window.first_day))
    return quantiles


def unchecked_table(
    window: Window,
    key: str,
    forecast: Forecast,
    history_days: int,
    spread_of: tuple[Window, Forecast] | None = None,
) -> Table:
    """Like `table`, for a forecast whose unit and clock are not in doubt.

    A point forecast gets the spread of its own past errors, or else of those of `spread_of`.
    """
    actual = total_of(window.observed, forecast.quantity)
    # An interval that is dispatched on its actual values needs no forecast.
    forecast.require(key, window.time[~window.uses_actual_values], window.observed.lead)
    values_mw = forecast.series.at(window.time)
    is_missing = np.isnan(values_mw).any(axis=1)
    values_mw[is_missing] = actual.values_mw[window.rows][is_missing]
    if forecast.probabilities.size:
        rows = [QuantileRow(forecast.probabilities, row_mw) for row_mw in values_mw]
        return table_of(rows, window, key)

    is_night = window.is_night & (forecast.quantity == "solar")
    errors = _past_errors(*(spread_of or (window, forecast)), key, history_days, is_night)
    return replace(errors.shifted(values_mw[:, 0]), point_mw=values_mw[:, 0])


def _past_errors(
    window: Window, forecast: Forecast, key: str, history_days: int, is_night: Bools
) -> Table:
    """They are those of the window's own lead."""
    actual = total_of(window.observed, forecast.quantity)
    history = window.observed.history(window.first_day, history_days)
    errors_mw = (actual.values_mw[history] - forecast.series.at(actual.time(history)))[:, 0]
    return past_error_table(errors_mw, history, window, key, is_night)
