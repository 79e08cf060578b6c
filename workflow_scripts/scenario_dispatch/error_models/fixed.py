"""The paper's error model: one Student's t for a calendar month."""

from dataclasses import replace

import numpy as np
from scipy import optimize

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Day, month_of
from scenario_dispatch.error_models.dependence import fit_shape, share_out
from scenario_dispatch.error_models.model import AT_NIGHT, ErrorModel
from scenario_dispatch.error_models.sample import (
    MAX_DF,
    MIN_ERRORS,
    lowest_df,
    month_errors_mw,
    night_errors_mw,
)
from scenario_dispatch.error_models.standard import log_likelihood
from scenario_dispatch.errors import StudyError


def fit_fixed(wind: Profiles, month: Day, *, per_plant: bool = False) -> ErrorModel:
    """Fit the persistence errors of the month that `month` names, or lies in.

    A window on the network needs `per_plant`.
    """
    wind, share = wind.distinct()
    errors_mw = month_errors_mw(wind, month)
    model = fit_total(errors_mw.sum(axis=1), f"{wind.what} in {month_of(month)}")
    if not per_plant and wind.quantities in (["wind"], ["load"]):
        return replace(model, lead=wind.lead)
    columns = np.eye(len(wind.name)) if per_plant else wind.by_quantity
    models = [_split(model, errors_mw @ columns)]
    if "solar" in wind.quantities:
        models.append(
            _at_night(
                models[0],
                night_errors_mw(wind, month) @ columns,
                (wind.quantity == "solar") @ columns > 0,
            )
        )
    rows = (
        np.concatenate([getattr(one, name) for one in models])
        for name in ("location_mw", "factor_mw")
    )
    model = ErrorModel(model.df, next(rows), next(rows))
    model = model.shared_out(share) if per_plant else model
    return replace(model, lead=wind.lead, is_by_daylight=len(models) > 1)


def _split(total: ErrorModel, errors_mw: Floats) -> ErrorModel:
    centre_mw = np.median(errors_mw, axis=0)
    return share_out(total, centre_mw[None], fit_shape(errors_mw - centre_mw, total.df)[None])


def _at_night(day: ErrorModel, errors_mw: Floats, is_solar: Bools) -> ErrorModel:
    """The other series get a scale and a shape of their own, with the day's df."""
    location_mw, factor_mw = np.zeros_like(day.location_mw), np.zeros_like(day.factor_mw)
    others_mw, count = errors_mw[:, ~is_solar], int((~is_solar).sum())
    if len(others_mw) < MIN_ERRORS or not others_mw.any():
        return ErrorModel(
            day.df, location_mw, day.factor_mw * np.where(is_solar, AT_NIGHT, 1)[:, None]
        ).turned()
    centre_mw = np.median(total_mw := others_mw.sum(axis=1, keepdims=True))
    scale_mw = np.sqrt(fit_shape(total_mw - centre_mw, day.df))
    others = _split(ErrorModel.of_total(day.df, centre_mw, scale_mw), others_mw)
    location_mw[:, ~is_solar], factor_mw[:, ~is_solar, :count] = (
        others.location_mw,
        others.factor_mw,
    )
    return ErrorModel(day.df, location_mw, factor_mw)


def fit_total(errors_mw: Floats, period: str) -> ErrorModel:
    """Maximum likelihood for a sample of total errors. `period` names it in messages."""
    df_range = (np.log(lowest_df(errors_mw, period)), np.log(MAX_DF))
    centre = float(np.median(errors_mw))
    spread = float(np.median(np.abs(errors_mw - centre)))
    standard = (errors_mw - centre) / spread

    def cost(parameters: Floats) -> tuple[float, Floats]:
        log_df, location, log_scale = parameters
        z = (standard - location) * np.exp(-log_scale)
        value, by_z, by_df = log_likelihood(np.exp(log_df), z)
        slope = [-by_df, by_z.mean() * np.exp(-log_scale), 1 + (by_z * z).mean()]
        return log_scale - value, np.array(slope)

    result = optimize.minimize(
        cost,
        [np.log(2), 0, 0],
        jac=True,
        method="L-BFGS-B",
        bounds=[df_range, (None, None), (-12, 12)],
        options={"ftol": 1e-14, "gtol": 1e-9},
    )
    if not np.abs(result.jac[1:]).max() < 1e-3:
        raise StudyError(
            f"The t distribution did not converge on the {period}. "
            "Check the series for stuck values, or choose other `weeks`."
        )
    log_df, location, log_scale = result.x
    return ErrorModel.of_total(
        float(np.exp(log_df)), centre + spread * location, spread * np.exp(log_scale)
    )
