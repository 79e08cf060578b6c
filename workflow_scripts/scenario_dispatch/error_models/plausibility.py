"""Warns of a forecast whose unit, clock or timing does not seem right."""

import logging

import numpy as np

from scenario_dispatch.common.arrays import Floats, Times
from scenario_dispatch.common.words import duration_text
from scenario_dispatch.data.forecast import Forecast
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.window import Window

log = logging.getLogger(__name__)
MAX_SIZE_RATIO = 2.0  # between the means of the forecast and of the series
MAX_SHIFT_HOURS = 14
# The clock is doubted if a shift in time brings the mean error below this share of what it was.
FILE_ERROR_RATIO = 0.95
MODEL_ERROR_RATIO = 0.7
LONG_LEAD_MINUTES = 60  # from this lead on, few forecasts beat the measurement of one interval ago


def check_forecast(
    key: str,
    median_mw: Floats,
    actual: Series,
    time: Times,
    clock_advice: str,
    usual_lag: int,
    error_ratio: float,
) -> None:
    """Compare a forecast's medians at `time` with the actual series, and warn if they differ.

    A forecast from past values always lags, by up to `usual_lag` intervals: the age of its data.
    """
    actual_mw = _total_mw(actual, time)
    both_known = np.isfinite(median_mw + actual_mw)
    forecast_mean_mw = median_mw[both_known].mean()
    actual_mean_mw = actual_mw[both_known].mean()
    # In a calm period a ratio says little, so the forecast must be far from this mean too.
    overall_mean_mw = np.nanmean(actual.values_mw.sum(axis=1))
    is_too_large = forecast_mean_mw > MAX_SIZE_RATIO * max(actual_mean_mw, overall_mean_mw)
    is_too_small = MAX_SIZE_RATIO * forecast_mean_mw < min(actual_mean_mw, overall_mean_mw)
    if is_too_large or is_too_small:
        log.warning(
            f"{key}: the forecast averages {forecast_mean_mw:,.4g} MW where the series averages "
            f"{actual_mean_mw:,.4g}. It must be in MW of the quantity itself, not errors or "
            "shares. For a file, check its `capacity_mw`."
        )
        return
    hours = _clock_error_hours(median_mw, actual, time, usual_lag, error_ratio)
    if hours:
        log.warning(
            f"{key}: the forecast fits the series best when it is moved {abs(hours):g} h "
            f"{'later' if hours > 0 else 'earlier'}. Its clock may be wrong. {clock_advice}"
        )


def check_timing(key: str, forecast: Forecast, window: Window) -> None:
    """Warn of a file without times of issue that is too good for its lead."""
    minutes = forecast.series.interval_minutes
    lead_minutes = window.observed.lead * minutes
    if forecast.has_issue_times or forecast.keeps_unit or lead_minutes < LONG_LEAD_MINUTES:
        return
    actual = window.actual(forecast.quantity).series
    actual_mw = _total_mw(actual, window.time)
    before_mw = _total_mw(actual, window.time - np.timedelta64(minutes, "m"))
    errors_mw = np.abs([_total_mw(forecast.central(), window.time), before_mw] - actual_mw)
    errors_mw = errors_mw[:, np.isfinite(errors_mw).all(axis=0)]
    if not errors_mw.size:
        return
    own_mw, persistence_mw = errors_mw.mean(axis=1)
    if own_mw < persistence_mw:
        log.warning(
            f"{key}: {forecast.source} may hold information from after the decision. From "
            f"{window.first_day}, its mean error at a lead of {duration_text(60 * lead_minutes)} "
            f"is {own_mw:,.1f} MW, and that of persistence over one interval is "
            f"{persistence_mw:,.1f} MW. Add a column that says when each value was published, and "
            "name it under `issued`."
        )


def _clock_error_hours(
    median_mw: Floats, actual: Series, time: Times, usual_lag: int, error_ratio: float
) -> float:
    """The shift in time that clearly improves the forecast, or 0 if there is none."""
    per_hour = 60 / actual.interval_minutes
    max_shift = int(MAX_SHIFT_HOURS * per_hour)
    shifts = np.arange(-max_shift, max_shift + 1)
    interval = np.timedelta64(actual.interval_minutes, "m")
    shifted_mw = np.array([_total_mw(actual, time + shift * interval) for shift in shifts])
    mean_error_mw = np.nanmean(np.abs(shifted_mw - median_mw), axis=1)
    best = shifts[np.nanargmin(mean_error_mw)]

    is_small = abs(best) < per_hour / 2
    is_normal_lag = usual_lag > 0 and -usual_lag - per_hour < best < 0
    is_clearly_better = np.nanmin(mean_error_mw) < error_ratio * mean_error_mw[shifts == 0].item()
    if is_small or is_normal_lag or not is_clearly_better:
        return 0.0
    return float(best / per_hour)


def _total_mw(series: Series, time: Times) -> Floats:
    return np.asarray(series.at(time).sum(axis=1))
