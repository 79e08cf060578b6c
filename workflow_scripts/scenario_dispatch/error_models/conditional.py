"""A t whose location and scale follow recent errors, the power level and the time of day.

It is fitted on the days before a window, and is not fitted again during the window.
"""

from dataclasses import dataclass, replace

import numpy as np
import scipy  # loads `optimize` on first use

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Day
from scenario_dispatch.error_models.conditional_inputs import (
    LocationPredictors,
    ScaledErrors,
    location_predictors,
    scale_predictors,
    scaled_errors,
    series_spread,
)
from scenario_dispatch.error_models.dependence import fit_shape, split_total
from scenario_dispatch.error_models.fixed import fit_total
from scenario_dispatch.error_models.model import AT_NIGHT, ErrorModel
from scenario_dispatch.error_models.predictors import RECENT_HALF_LIFE, recent_mean
from scenario_dispatch.error_models.sample import MAX_DF
from scenario_dispatch.error_models.standard import log_likelihood
from scenario_dispatch.errors import StudyError

# The smallest scale, as a share of the history's mean absolute error. In periods of calm or of
# full output the errors are exactly zero, and without a floor the likelihood would be infinite.
SCALE_FLOOR = 0.01


@dataclass(frozen=True)
class ConditionalFit:
    model: ErrorModel  # one row for each interval of the window
    fixed: ErrorModel  # the paper's model on the same history, for comparison
    parameters: dict[str, float]  # the columns of `conditional_fit.csv`


@dataclass(frozen=True)
class _Coefficients:
    df: float
    location: Floats  # one for each predictor of the location
    scale: Floats  # one for each predictor of the scale


def fit_conditional(
    wind: Profiles,
    first_day: Day,
    days: int = 7,
    *,
    history_days: int = 30,
    per_plant: bool = False,
) -> ErrorModel:
    """Fit the model for the window of `days` days from `first_day`."""
    return fit_on_history(wind, first_day, days, history_days, per_plant).model


def fit_on_history(
    observed: Profiles, first_day: Day, days: int, history_days: int, per_plant: bool
) -> ConditionalFit:
    """Fit the model, and return it with its coefficients and with a fixed t for comparison."""
    observed, plant_share = observed.distinct()
    data = scaled_errors(observed, first_day, days, history_days)
    fixed = fit_total(data.training_total_mw, data.description)
    by_quantity = [location_predictors(data, quantity) for quantity in observed.quantities]

    # The scale depends on the residuals, so the location is first fitted by least squares.
    first_fit = np.concatenate([_least_squares(data, predictors) for predictors in by_quantity])
    residuals = data.errors - _location(by_quantity, first_fit)
    scale_names, scale_columns = scale_predictors(data, residuals)
    location_columns = np.hstack([predictors.of_total for predictors in by_quantity])
    fitted = _maximise_likelihood(
        data.errors.sum(axis=1)[data.train],
        location_columns[data.train],
        scale_columns[data.train],
        first_fit,
        data.description,
    )

    location = _location(by_quantity, fitted.location)
    night_factor = np.where(data.is_dark_solar.all(axis=1), AT_NIGHT, 1)
    location_mw = data.unit_mw * location[data.window].sum(axis=1)
    scale_mw = data.unit_mw * scale_columns[data.window] @ fitted.scale * night_factor[data.window]
    model = ErrorModel.of_total(fitted.df, location_mw, scale_mw)
    if per_plant:
        each_series = np.eye(len(observed.name))
        model = _split_total(model, data, location, residuals, each_series).split_among_plants(
            plant_share
        )
    elif len(observed.quantities) > 1:
        model = _split_total(model, data, location, residuals, observed.by_quantity)

    location_names = [name for predictors in by_quantity for name in predictors.names]
    parameters = {"errors": len(data.train), "df": fitted.df, "unit_mw": data.unit_mw}
    parameters.update(zip(location_names, fitted.location, strict=True))
    parameters.update(zip(scale_names, fitted.scale, strict=True))
    return ConditionalFit(replace(model, lead=observed.lead), fixed, parameters)


def _location(by_quantity: list[LocationPredictors], coefficients: Floats) -> Floats:
    """The predicted error of each series, (intervals, series)."""
    ends = np.cumsum([len(predictors.names) for predictors in by_quantity])
    parts = zip(by_quantity, np.split(coefficients, ends[:-1]), strict=True)
    return np.hstack([predictors.by_series @ part for predictors, part in parts])


def _least_squares(data: ScaledErrors, predictors: LocationPredictors) -> Floats:
    """One quantity's coefficients. Periods of large errors count less, or they would dominate."""
    total = data.errors[:, data.observed.quantity == predictors.quantity].sum(axis=1)
    recent_size = recent_mean(np.abs(total), data.known, RECENT_HALF_LIFE, data.leads)
    weight = 1 / (recent_size[data.train] + 0.1)
    columns = predictors.of_total[data.train] * weight[:, None]
    return np.asarray(np.linalg.lstsq(columns, total[data.train] * weight)[0])


def _split_total(
    total: ErrorModel, data: ScaledErrors, location: Floats, residuals: Floats, grouping: Floats
) -> ErrorModel:
    """Split the total error among groups of series. `grouping` is (series, groups), of 0 and 1."""
    spread = series_spread(data, residuals)
    spread = np.sqrt(spread**2 @ grouping) + SCALE_FLOOR / grouping.shape[1]
    standardised = ((data.errors - location) @ grouping) / spread
    daytime_rows = data.train[~data.is_dark_solar[data.train].any(axis=1)]
    shape = fit_shape(standardised[daytime_rows], total.df)

    night_factor = np.where(data.is_dark_solar @ grouping > 0, AT_NIGHT, 1)
    spread = (spread * night_factor)[data.window]
    shapes = spread[:, :, None] * shape * spread[:, None, :]
    return split_total(total, data.unit_mw * location[data.window] @ grouping, shapes)


def _maximise_likelihood(
    errors: Floats,
    location_columns: Floats,
    scale_columns: Floats,
    first_fit: Floats,
    description: str,
) -> _Coefficients:
    """Fit df and all coefficients together. Those of the location start at `first_fit`."""
    count = len(errors)
    # The lags are nearly collinear, and the optimiser is far quicker along their principal axes.
    weighted = location_columns / scale_columns.mean(axis=1)[:, None]
    _, singular_values, axes = np.linalg.svd(weighted, full_matrices=False)
    basis = axes.T / (singular_values / np.sqrt(count) + 1e-3)
    rotated_columns = location_columns @ basis
    residuals = errors - location_columns @ first_fit

    # The parameters are log df, then the steps along those axes, then the scale's coefficients.
    location_count = len(first_fit)
    scale_count = scale_columns.shape[1]
    location_part = slice(1, 1 + location_count)
    scale_part = slice(1 + location_count, None)
    start = np.concatenate([[np.log(5)], np.zeros(location_count), np.full(scale_count, 0.1)])
    bounds: list[tuple[float | None, float | None]] = [(0, np.log(MAX_DF))]
    bounds += [(None, None)] * location_count
    bounds += [(SCALE_FLOOR, None)]  # the scale's first predictor is a constant
    bounds += [(0, None)] * (scale_count - 1)

    def loss_and_gradient(parameters: Floats) -> tuple[float, Floats]:
        scale = scale_columns @ parameters[scale_part]
        z = (residuals - rotated_columns @ parameters[location_part]) / scale
        likelihood = log_likelihood(np.exp(parameters[0]), z)
        gradient = [
            [-likelihood.slope_in_log_df * count],
            (likelihood.slope_in_z / scale) @ rotated_columns,
            ((1 + likelihood.slope_in_z * z) / scale) @ scale_columns,
        ]
        return float(np.log(scale).mean() - likelihood.mean), np.concatenate(gradient) / count

    result = scipy.optimize.minimize(
        loss_and_gradient,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=bounds,
        options={"maxiter": 3000, "maxcor": 30, "ftol": 1e-11},
    )
    reached_iteration_limit = result.status == 1
    if reached_iteration_limit or not np.isfinite(result.fun):
        raise StudyError(
            f"The conditional model did not converge on the {description}. "
            "Check the series for stuck values, or raise `conditional.history_days`."
        )
    return _Coefficients(
        df=float(np.exp(result.x[0])),
        location=first_fit + basis @ result.x[location_part],
        scale=result.x[scale_part],
    )
