"""A t whose location and scale follow recent errors and the power level.

It is fitted on the days before a window, and then follows the window without being refitted.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from scenario_dispatch.arrays import Floats
from scenario_dispatch.error_models import predictors
from scenario_dispatch.error_models.dependence import fit_shape, share_out
from scenario_dispatch.error_models.fixed import fit_total
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.sample import MAX_DF, may_train
from scenario_dispatch.error_models.standard import log_likelihood
from scenario_dispatch.errors import StudyError
from scenario_dispatch.series import Day, Wind, day_of, require_history

MIN_HISTORY_ERRORS = 400  # about twenty for each parameter
# The least scale, as a share of the history's mean absolute error. Without it, spells of calm
# or full output, whose errors are exactly zero, would take the likelihood to infinity.
SCALE_FLOOR = 0.01


@dataclass(frozen=True)
class ConditionalFit:
    model: ErrorModel  # one row for each interval of the window
    fixed: ErrorModel  # the paper's model on the same history, for comparison
    parameters: dict[str, float]


def fit_conditional(
    wind: Wind, first_day: Day, days: int = 7, *, history_days: int = 30, per_plant: bool = False
) -> ErrorModel:
    """The model for the window of `days` days from `first_day`."""
    return fit_on_history(wind, first_day, days, history_days, per_plant).model


def fit_on_history(
    wind: Wind, first_day: Day, days: int, history_days: int, per_plant: bool
) -> ConditionalFit:
    wind, share = wind.distinct()
    start, output = day_of(first_day), wind.output
    window = output.rows(start, days)
    require_history(start, history_days, output.first_day)
    history, lead = wind.history(start, history_days), wind.lead
    rows, split = slice(history.start, window.stop), window.start - history.start

    known, train = wind.has_forecast[rows], np.flatnonzero(may_train(wind, history, start, days))
    if len(train) < MIN_HISTORY_ERRORS:
        raise StudyError(
            f"{wind.source}: has {len(train)} usable wind errors in the {history_days} days before "
            f"{start}, and the conditional model needs {MIN_HISTORY_ERRORS} as history. "
            "Raise `conditional.history_days`, or choose later `weeks`."
        )
    errors_mw, level = _errors_and_level(wind, rows)
    period = f"of {wind.source} in the {history_days} days before {start}"
    fixed = fit_total(errors_mw[train].sum(axis=1), period)

    # In units of the typical error, so that one set of bounds suits a site and a fleet.
    unit_mw = float(np.abs(errors_mw[train].sum(axis=1)).mean())
    errors, capacity = errors_mw / unit_mw, wind.capacity_mw / unit_mw
    # At any lead, the predictors are the latest steps from one interval to the next.
    steps_mw, last = _errors_and_level(wind.with_lead(1), rows)
    by_plant = predictors.location_predictors(
        steps_mw / unit_mw, wind.continuous[rows], last, capacity
    )
    by_plant = predictors.lagged(by_plant, lead - 1)
    summed, total = by_plant.sum(axis=1), errors.sum(axis=1)

    # The scale follows the residuals of a first, least-squares fit of the location.
    weight = 1 / (predictors.recent_mean(np.abs(total), known, 6, lead)[train] + 0.1)
    first = np.linalg.lstsq(summed[train] * weight[:, None], total[train] * weight)[0]
    residuals = errors - by_plant @ first
    sizes = predictors.scale_predictors(residuals, known, level, capacity, lead)
    df, slopes, shares = _maximise(total[train], summed[train], sizes[train], first, period)

    location_mw = unit_mw * by_plant[split:] @ slopes
    model = ErrorModel.of_total(df, location_mw.sum(axis=1), unit_mw * sizes[split:] @ shares)
    if per_plant:
        spread = predictors.plant_sizes(residuals, known, level, 6, lead) + SCALE_FLOOR / len(
            capacity
        )
        shape = fit_shape(((errors - by_plant @ slopes) / spread)[train], df)
        spread = spread[split:]
        model = share_out(model, location_mw, spread[:, :, None] * shape * spread[:, None, :])
        model = model.shared_out(share)
    parameters = {"errors": len(train), "df": df, "unit_mw": unit_mw}
    parameters |= dict(zip(predictors.LOCATION_NAMES, slopes, strict=True))
    parameters |= dict(zip(predictors.SCALE_NAMES, shares, strict=True))
    return ConditionalFit(replace(model, lead=lead), fixed, parameters)


def _errors_and_level(wind: Wind, rows: slice) -> tuple[Floats, Floats]:
    """Errors, with 0 where there is none, and the forecast as a share of capacity."""
    known = wind.has_forecast[rows, None]
    forecast_mw = np.nan_to_num(wind.forecast_mw(rows))
    errors_mw = np.where(known, wind.output.values_mw[rows] - forecast_mw, 0.0)
    return errors_mw, np.clip(forecast_mw / np.maximum(wind.capacity_mw, 1e-12), 0, 1)


def _maximise(
    errors: Floats, lags: Floats, sizes: Floats, start: Floats, period: str
) -> tuple[float, Floats, Floats]:
    """The likeliest df, and the coefficients of the location and of the scale."""
    count, split = len(errors), 1 + len(start)
    # The lags are nearly collinear, and the optimiser is far quicker along their principal axes.
    _, strength, axes = np.linalg.svd(lags / (sizes.mean(axis=1))[:, None], full_matrices=False)
    basis = axes.T / (strength / np.sqrt(count) + 1e-3)
    turned, centred = lags @ basis, errors - lags @ start

    def cost(parameters: Floats) -> tuple[float, Floats]:
        scale = sizes @ parameters[split:]
        z = (centred - turned @ parameters[1:split]) / scale
        value, by_z, by_df = log_likelihood(np.exp(parameters[0]), z)
        slope = [[-by_df * count], (by_z / scale) @ turned, ((1 + by_z * z) / scale) @ sizes]
        return float(np.log(scale).mean() - value), np.concatenate(slope) / count

    free, others = [(None, None)] * len(start), [(0, None)] * (sizes.shape[1] - 1)
    result = optimize.minimize(
        cost,
        np.concatenate([[np.log(5)], np.zeros(len(start)), np.full(sizes.shape[1], 0.1)]),
        jac=True,
        method="L-BFGS-B",
        bounds=[(0, np.log(MAX_DF)), *free, (SCALE_FLOOR, None), *others],
        options={"maxiter": 3000, "maxcor": 30, "ftol": 1e-11},
    )
    if result.status == 1 or not np.isfinite(result.fun):
        raise StudyError(
            f"The conditional model did not converge on the wind {period}. "
            "Check the series for stuck values, or raise `conditional.history_days`."
        )
    return float(np.exp(result.x[0])), start + basis @ result.x[1:split], result.x[split:]
