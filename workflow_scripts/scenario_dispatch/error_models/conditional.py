"""A t whose location and scale follow recent errors, the power level and the time of day.

It is fitted on the days before a window, and then follows the window without being refitted.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Day, day_of, require_history
from scenario_dispatch.error_models import daily, predictors
from scenario_dispatch.error_models.dependence import fit_shape, share_out
from scenario_dispatch.error_models.fixed import fit_total
from scenario_dispatch.error_models.model import AT_NIGHT, ErrorModel
from scenario_dispatch.error_models.sample import MAX_DF, may_train
from scenario_dispatch.error_models.standard import log_likelihood
from scenario_dispatch.errors import StudyError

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
    wind: Profiles,
    first_day: Day,
    days: int = 7,
    *,
    history_days: int = 30,
    per_plant: bool = False,
) -> ErrorModel:
    """The model for the window of `days` days from `first_day`."""
    return fit_on_history(wind, first_day, days, history_days, per_plant).model


def fit_on_history(
    wind: Profiles, first_day: Day, days: int, history_days: int, per_plant: bool
) -> ConditionalFit:
    wind, share = wind.distinct()
    start, output, lead = day_of(first_day), wind.output, wind.lead
    window = output.rows(start, days)
    require_history(start, history_days, output.first_day)
    history = wind.history(start, history_days)
    rows, split = slice(history.start, window.stop), window.start - history.start

    # Where solar is all that is uncertain, the night has nothing to fit.
    is_dark = wind.is_night[rows, None] & (wind.quantity == "solar")
    usable = may_train(wind, history, start, days)
    known, train = wind.has_forecast[rows], np.flatnonzero(usable & ~is_dark.all(1)[: len(usable)])
    if len(train) < MIN_HISTORY_ERRORS:
        raise StudyError(
            f"{wind.source}: has {len(train)} usable {wind.what} errors in the {history_days} days "
            f"before {start}, and the conditional model needs {MIN_HISTORY_ERRORS} as history. "
            "Raise `conditional.history_days`, or choose later `weeks`."
        )
    errors_mw, level = _errors_and_level(wind, rows)
    period = f"{wind.what} of {wind.source} in the {history_days} days before {start}"
    fixed = fit_total(errors_mw[train].sum(axis=1), period)

    # In units of the typical error, so that one set of bounds suits a site and a fleet.
    unit_mw = float(np.abs(errors_mw[train].sum(axis=1)).mean())
    errors, capacity = errors_mw / unit_mw, wind.capacity_mw / unit_mw
    blocks = [_Block(wind, name, rows, errors, unit_mw, ~is_dark) for name in wind.quantities]
    summed, total = np.hstack([block.summed for block in blocks]), errors.sum(axis=1)

    def located(slopes: Floats) -> Floats:
        own = np.split(slopes, np.cumsum([len(block.names) for block in blocks])[:-1])
        return np.hstack([block.by_plant @ part for block, part in zip(blocks, own, strict=True)])

    # The scale follows the residuals of a first, least-squares fit of the location.
    first = np.concatenate([block.least_squares(known, train, lead) for block in blocks])
    residuals = errors - located(first)
    sizes = predictors.scale_predictors(residuals, known, level, capacity, lead)
    is_daily, scale_names = wind.quantity != "wind", predictors.SCALE_NAMES
    if is_daily.any():
        own_sizes = np.abs(residuals @ wind.by_quantity)[:, np.array(wind.quantities) != "wind"]
        sizes = np.hstack([sizes, daily.usual(own_sizes, known, output.per_day, lead, daily.NEAR)])
        scale_names = [
            *scale_names,
            *(f"{q}_usual_residual" for q in wind.quantities if q != "wind"),
        ]
    df, slopes, shares = _maximise(total[train], summed[train], sizes[train], first, period)

    location = located(slopes)
    scale_mw = unit_mw * sizes[split:] @ shares * np.where(is_dark.all(1), AT_NIGHT, 1)[split:]
    model = ErrorModel.of_total(df, unit_mw * location[split:].sum(axis=1), scale_mw)
    if per_plant or len(blocks) > 1:
        spread = predictors.plant_sizes(residuals, known, level, 6, lead)
        if is_daily.any():
            by_day = daily.usual(np.abs(residuals), known, output.per_day, lead, daily.NEAR)
            spread = np.where(is_daily, (spread + by_day) / 2, spread)
        columns = np.eye(len(capacity)) if per_plant else wind.by_quantity
        spread = np.sqrt(spread**2 @ columns) + SCALE_FLOOR / columns.shape[1]
        is_lit = ~is_dark.any(axis=1)[train]
        shape = fit_shape((((errors - location) @ columns) / spread)[train[is_lit]], df)
        spread = (spread * np.where(is_dark @ columns > 0, AT_NIGHT, 1))[split:]
        shapes = spread[:, :, None] * shape * spread[:, None, :]
        model = share_out(model, unit_mw * location[split:] @ columns, shapes)
        model = model.shared_out(share) if per_plant else model
    parameters = {"errors": len(train), "df": df, "unit_mw": unit_mw}
    parameters |= dict(zip([name for block in blocks for name in block.names], slopes, strict=True))
    parameters |= dict(zip(scale_names, shares, strict=True))
    return ConditionalFit(replace(model, lead=lead), fixed, parameters)


class _Block:
    """One quantity's predictors of the location. Its plants or areas share their coefficients."""

    def __init__(
        self,
        wind: Profiles,
        quantity: str,
        rows: slice,
        errors: Floats,
        unit_mw: float,
        moves: Bools,
    ) -> None:
        own, lead = wind.quantity == quantity, wind.lead
        # At any lead, the predictors include the latest steps from one interval to the next.
        steps_mw, level = (x[:, own] for x in _errors_and_level(wind.with_lead(1), rows))
        if quantity == "wind":
            self.names, capacity = predictors.LOCATION_NAMES, wind.capacity_mw[own] / unit_mw
            known = wind.continuous[rows]
            columns = predictors.location_predictors(steps_mw / unit_mw, known, level, capacity)
            self.by_plant = predictors.lagged(columns, lead - 1)
        else:
            self.names, known = (
                [f"{quantity}_{name}" for name in daily.NAMES],
                wind.has_forecast[rows],
            )
            last = np.nan_to_num(wind.forecast_mw(rows)[:, own]) / unit_mw
            columns = daily.location_predictors(
                errors[:, own], known, steps_mw / unit_mw, last, wind.output.per_day, lead
            )
            self.by_plant = columns * moves[:, own, None]
        self.summed, self._total = self.by_plant.sum(axis=1), errors[:, own].sum(axis=1)

    def least_squares(self, known: Bools, train: Ints, lead: int) -> Floats:
        weight = 1 / (predictors.recent_mean(np.abs(self._total), known, 6, lead)[train] + 0.1)
        weighted = self.summed[train] * weight[:, None], self._total[train] * weight
        return np.asarray(np.linalg.lstsq(*weighted)[0])


def _errors_and_level(wind: Profiles, rows: slice) -> tuple[Floats, Floats]:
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
            f"The conditional model did not converge on the {period}. "
            "Check the series for stuck values, or raise `conditional.history_days`."
        )
    return float(np.exp(result.x[0])), start + basis @ result.x[1:split], result.x[split:]
