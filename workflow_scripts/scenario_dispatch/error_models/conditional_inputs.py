"""Prepares the errors and the predictors that the conditional model is fitted to.

Every array has a row for each interval from the start of the history to the end of the window.
"""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Day, day_of, require_history
from scenario_dispatch.error_models import daily, predictors
from scenario_dispatch.error_models.sample import may_train
from scenario_dispatch.errors import StudyError

MIN_HISTORY_ERRORS = 400  # about twenty for each parameter


@dataclass(frozen=True)
class ScaledErrors:
    """Errors in units of their typical size, so that the same bounds suit a site and a fleet."""

    observed: Profiles
    description: str  # of the history, for messages
    rows: slice  # of `observed`: the history and then the window
    window: slice  # the window's part of those rows
    train: Ints  # the part that the model is fitted to
    training_total_mw: Floats  # (train,) the total error there
    unit_mw: float  # the mean absolute value of that total
    errors: Floats  # (intervals, series), 0 where there is no forecast
    known: Bools  # (intervals,) there is a forecast, and so an error
    leads: Ints  # (intervals,)
    capacity: Floats  # (series,)
    level: Floats  # (intervals, series) the forecast as a share of capacity
    is_dark_solar: Bools  # (intervals, series) the series is solar and it is night


@dataclass(frozen=True)
class LocationPredictors:
    """One quantity's predictors of the location. Its plants or areas share the coefficients."""

    quantity: str
    names: list[str]
    by_series: Floats  # (intervals, series of this quantity, predictors)

    @property
    def of_total(self) -> Floats:
        """(intervals, predictors)"""
        return np.asarray(self.by_series.sum(axis=1))


def scaled_errors(observed: Profiles, first_day: Day, days: int, history_days: int) -> ScaledErrors:
    """Collect the errors of a window and of its history. Refuse a history that has too few."""
    start = day_of(first_day)
    window = observed.output.rows(start, days)
    require_history(start, history_days, observed.output.first_day)
    history = observed.history(start, history_days)
    rows = slice(history.start, window.stop)

    is_dark_solar = observed.is_night[rows, None] & (observed.quantity == "solar")
    usable = may_train(observed, history, start, days)
    # If only solar is uncertain, there is nothing to fit at night.
    train = np.flatnonzero(usable & ~is_dark_solar.all(axis=1)[: len(usable)])
    if len(train) < MIN_HISTORY_ERRORS:
        raise StudyError(
            f"{observed.source}: has {len(train)} usable {observed.what} errors in the "
            f"{history_days} days before {start}, and the conditional model needs "
            f"{MIN_HISTORY_ERRORS} as history. Raise `conditional.history_days`, or choose later "
            "`weeks`."
        )

    errors_mw = _errors_or_zero_mw(observed, rows)
    training_total_mw = errors_mw[train].sum(axis=1)
    # If every error is zero, any unit will do: the fit refuses such a history as too constant.
    unit_mw = float(np.abs(training_total_mw).mean()) or 1.0
    description = f"{observed.what} of {observed.source} in the {history_days} days before {start}"
    return ScaledErrors(
        observed=observed,
        description=description,
        rows=rows,
        window=slice(window.start - history.start, None),
        train=train,
        training_total_mw=training_total_mw,
        unit_mw=unit_mw,
        errors=errors_mw / unit_mw,
        known=observed.has_forecast[rows],
        leads=observed.leads[rows],
        capacity=observed.capacity_mw / unit_mw,
        level=_forecast_level(observed, rows),
        is_dark_solar=is_dark_solar,
    )


def location_predictors(data: ScaledErrors, quantity: str) -> LocationPredictors:
    observed = data.observed
    of_quantity = observed.quantity == quantity
    # At any lead, the predictors include the latest steps from one interval to the next.
    at_lead_one = observed.with_lead(1)
    steps = _errors_or_zero_mw(at_lead_one, data.rows)[:, of_quantity] / data.unit_mw

    if quantity == "wind":
        columns = predictors.location_predictors(
            errors=steps,
            known=at_lead_one.has_forecast[data.rows],
            level=_forecast_level(at_lead_one, data.rows)[:, of_quantity],
            capacity=data.capacity[of_quantity],
        )
        columns = predictors.lagged(columns, data.leads - 1)
        return LocationPredictors(quantity, predictors.LOCATION_NAMES, columns)

    columns = daily.location_predictors(
        errors=data.errors[:, of_quantity],
        known=data.known,
        steps=steps,
        latest=np.nan_to_num(observed.forecast_mw(data.rows)[:, of_quantity]) / data.unit_mw,
        per_day=observed.output.per_day,
        leads=data.leads,
    )
    can_change = ~data.is_dark_solar
    names = [f"{quantity}_{name}" for name in daily.LOCATION_NAMES]
    return LocationPredictors(quantity, names, columns * can_change[:, of_quantity, None])


def scale_predictors(data: ScaledErrors, residuals: Floats) -> tuple[list[str], Floats]:
    """The names and the values, (intervals, predictors), of the total error's scale predictors."""
    observed = data.observed
    columns = predictors.scale_predictors(
        residuals, data.known, data.level, data.capacity, data.leads
    )
    daily_quantities = [quantity for quantity in observed.quantities if quantity != "wind"]
    if daily_quantities:
        is_daily = np.isin(observed.quantities, daily_quantities)
        sizes = np.abs(residuals @ observed.by_quantity)[:, is_daily]
        columns = np.hstack([columns, _usual_at_time_of_day(data, sizes)])
    daily_names = [f"{quantity}_usual_residual" for quantity in daily_quantities]
    return predictors.SCALE_NAMES + daily_names, columns


def series_spread(data: ScaledErrors, residuals: Floats) -> Floats:
    """The expected size of each series' residual, (intervals, series)."""
    recent = predictors.plant_sizes(
        residuals, data.known, data.level, predictors.RECENT_HALF_LIFE, data.leads
    )
    is_daily = data.observed.quantity != "wind"
    if not is_daily.any():
        return recent
    usual = _usual_at_time_of_day(data, np.abs(residuals))
    return np.where(is_daily, (recent + usual) / 2, recent)


def _usual_at_time_of_day(data: ScaledErrors, values: Floats) -> Floats:
    per_day, lead = data.observed.output.per_day, data.observed.longest_lead
    return daily.usual(values, data.known, per_day, lead, daily.SMOOTHING)


def _errors_or_zero_mw(observed: Profiles, rows: slice) -> Floats:
    errors_mw = observed.output.values_mw[rows] - np.nan_to_num(observed.forecast_mw(rows))
    return np.where(observed.has_forecast[rows, None], errors_mw, 0.0)


def _forecast_level(observed: Profiles, rows: slice) -> Floats:
    forecast_mw = np.nan_to_num(observed.forecast_mw(rows))
    return np.asarray(np.clip(forecast_mw / np.maximum(observed.capacity_mw, 1e-12), 0, 1))
