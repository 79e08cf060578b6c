"""The paper's error model: one Student's t for a calendar month."""

from dataclasses import replace

import numpy as np
from scipy import optimize

from scenario_dispatch.arrays import Floats
from scenario_dispatch.error_models.dependence import fit_shape, share_out
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.sample import MAX_DF, lowest_df, month_errors_mw
from scenario_dispatch.error_models.standard import log_likelihood
from scenario_dispatch.errors import StudyError
from scenario_dispatch.series import Day, Wind, month_of


def fit_fixed(wind: Wind, month: Day, *, per_plant: bool = False) -> ErrorModel:
    """Fit the persistence errors of the month that `month` names, or lies in.

    A window on the network needs `per_plant`.
    """
    wind, share = wind.distinct()
    errors_mw = month_errors_mw(wind, month)
    total = fit_total(errors_mw.sum(axis=1), f"in {month_of(month)}")
    if per_plant:
        centre_mw = np.median(errors_mw, axis=0)
        shape = fit_shape(errors_mw - centre_mw, total.df)
        total = share_out(total, centre_mw[None], shape[None]).shared_out(share)
    return replace(total, lead=wind.lead)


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
            f"The t distribution did not converge on the wind {period}. "
            "Check the series for stuck values, or choose other `weeks`."
        )
    log_df, location, log_scale = result.x
    return ErrorModel.of_total(
        float(np.exp(log_df)), centre + spread * location, spread * np.exp(log_scale)
    )
