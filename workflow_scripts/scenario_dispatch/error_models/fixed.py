"""The paper's error model: one Student's t for a calendar month."""

from dataclasses import replace

import numpy as np
import scipy  # loads `optimize` on first use, which a forecast of one series never reaches

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Day
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.dependence import fit_shape, split_total
from scenario_dispatch.error_models.model import AT_NIGHT, ErrorModel
from scenario_dispatch.error_models.sample import (
    MAX_DF,
    MIN_ERRORS,
    Sample,
    earlier_sample,
    lowest_df,
    month_sample,
)
from scenario_dispatch.error_models.standard import log_likelihood
from scenario_dispatch.errors import StudyError


def fit_fixed(wind: Profiles, month: Day, *, per_plant: bool = False) -> ErrorModel:
    """Fit the persistence errors of a month. `month` may also be any day of that month.

    A window on the network needs `per_plant`.
    """
    observed, plant_share = wind.distinct()
    sample = month_sample(observed, month)
    return _fit(observed, sample, plant_share if per_plant else None)


def fixed_for_window(window: Window) -> ErrorModel:
    """Fit the month in which the window starts, and give each of its intervals a distribution."""
    model = fit_fixed(window.observed, window.first_day, per_plant=window.is_per_plant)
    return model.for_window(window.is_night)


def fixed_before_window(window: Window) -> ErrorModel:
    """Like `fixed_for_window`, but out of sample: it is fitted to the days before the window."""
    observed, plant_share = window.observed.distinct()
    sample = earlier_sample(observed, window.first_day, window.days)
    model = _fit(observed, sample, plant_share if window.is_per_plant else None)
    return model.for_window(window.is_night)


def _fit(observed: Profiles, sample: Sample, plant_share: Floats | None) -> ErrorModel:
    """With `plant_share`, (series, plants), the model has a column for each plant."""
    total = fit_total(sample.day_mw.sum(axis=1), f"{observed.what} in {sample.period}")
    has_solar = "solar" in observed.quantities
    if plant_share is None and observed.quantities in (["wind"], ["load"]):
        model = total
    else:
        # (series, columns of the model): a column for each series, or one for each quantity.
        grouping = observed.by_quantity if plant_share is None else np.eye(len(observed.name))
        model = _split_total(total, sample.day_mw @ grouping)
        if has_solar:
            is_solar = (observed.quantity == "solar") @ grouping > 0
            night = _fit_night(model, sample.night_mw @ grouping, is_solar)
            model = ErrorModel(
                model.df,
                location_mw=np.concatenate([model.location_mw, night.location_mw]),
                factor_mw=np.concatenate([model.factor_mw, night.factor_mw]),
            )
    if plant_share is not None:
        model = model.split_among_plants(plant_share)
    # Its point is persistence, as in the paper.
    return replace(
        model, lead=observed.lead, has_day_and_night_rows=has_solar, point_mw=np.zeros(1)
    )


def _split_total(total: ErrorModel, errors_mw: Floats) -> ErrorModel:
    """Split the total among the columns of `errors_mw`, with the dependence that they show."""
    median_mw = np.median(errors_mw, axis=0)
    shape = fit_shape(errors_mw - median_mw, total.df)
    return split_total(total, median_mw[None], shape[None])


def _fit_night(day: ErrorModel, errors_mw: Floats, is_solar: Bools) -> ErrorModel:
    """Solar has no error at night. The other series get a new scale and shape, at the day's df."""
    location_mw = np.zeros_like(day.location_mw)
    others_mw = errors_mw[:, ~is_solar]
    if len(others_mw) < MIN_ERRORS or not others_mw.any():
        # There is too little to fit, so the other series keep their spread of the daytime.
        factor_mw = day.factor_mw * np.where(is_solar, AT_NIGHT, 1)[:, None]
        return ErrorModel(day.df, location_mw, factor_mw).rotated()

    total_mw = others_mw.sum(axis=1, keepdims=True)
    median_mw = np.median(total_mw)
    scale_mw = np.sqrt(fit_shape(total_mw - median_mw, day.df))
    others = _split_total(ErrorModel.of_total(day.df, median_mw, scale_mw), others_mw)
    location_mw[:, ~is_solar] = others.location_mw
    factor_mw = np.zeros_like(day.factor_mw)
    factor_mw[:, ~is_solar, : others_mw.shape[1]] = others.factor_mw
    return ErrorModel(day.df, location_mw, factor_mw)


def fit_total(errors_mw: Floats, description: str) -> ErrorModel:
    """Fit a t to total errors by maximum likelihood. `description` names them in messages."""
    log_df_bounds = (np.log(lowest_df(errors_mw, description)), np.log(MAX_DF))
    median_mw = float(np.median(errors_mw))
    spread_mw = float(np.median(np.abs(errors_mw - median_mw)))
    standardised = (errors_mw - median_mw) / spread_mw

    def loss_and_gradient(parameters: Floats) -> tuple[float, Floats]:
        log_df, location, log_scale = parameters
        z = (standardised - location) * np.exp(-log_scale)
        likelihood = log_likelihood(np.exp(log_df), z)
        gradient = [
            -likelihood.slope_in_log_df,
            likelihood.slope_in_z.mean() * np.exp(-log_scale),
            1 + (likelihood.slope_in_z * z).mean(),
        ]
        return log_scale - likelihood.mean, np.array(gradient)

    result = scipy.optimize.minimize(
        loss_and_gradient,
        [np.log(2), 0, 0],
        jac=True,
        method="L-BFGS-B",
        bounds=[log_df_bounds, (None, None), (-12, 12)],
        options={"ftol": 1e-14, "gtol": 1e-9},
    )
    # df may end at a bound, where its gradient need not be zero.
    has_converged = np.abs(result.jac[1:]).max() < 1e-3
    if not has_converged:
        raise StudyError(
            f"The t distribution did not converge on the {description}. "
            "Check the series for stuck values, or choose other `weeks`."
        )
    log_df, location, log_scale = result.x
    return ErrorModel.of_total(
        float(np.exp(log_df)),
        location_mw=median_mw + spread_mw * location,
        scale_mw=spread_mw * np.exp(log_scale),
    )
