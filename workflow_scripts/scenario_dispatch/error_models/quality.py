"""How well the fixed t fits its month, beside a Gaussian."""

from typing import Any

import numpy as np
from scipy import special

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.standard import log_density


def fit_quality(errors_mw: Floats, model: ErrorModel) -> list[dict[str, Any]]:
    """A row for the t and one for the Gaussian, on the total error."""
    errors_mw = np.sort(errors_mw)
    count = len(errors_mw)
    rows = []
    for name, df, location_mw, scale_mw in (
        ("student-t", model.df, model.total_location_mw[0], model.total_scale_mw[0]),
        ("gaussian", None, errors_mw.mean(), errors_mw.std()),
    ):
        z = (errors_mw - location_mw) / scale_mw
        if df is None:
            density, cdf, parameters = -(z**2 + np.log(2 * np.pi)) / 2, special.ndtr(z), 2
        else:
            density, cdf, parameters = log_density(df, z), special.stdtr(df, z), 3
        likelihood = float(density.sum() - count * np.log(scale_mw))
        above = np.arange(1, count + 1) / count - cdf
        rows.append(
            {
                "distribution": name,
                "df": df,
                "location_mw": location_mw,
                "scale_mw": scale_mw,
                "errors": count,
                "log_likelihood": likelihood,
                "aic": 2 * parameters - 2 * likelihood,
                "ks_distance": max(above.max(), (1 / count - above).max()),
            }
        )
    return rows
