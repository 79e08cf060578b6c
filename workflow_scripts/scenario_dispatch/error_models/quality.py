"""Measures how well the fixed t fits its month, and how well a Gaussian would."""

from typing import TypedDict

import numpy as np
from scipy import special

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.standard import log_density


class FitRow(TypedDict):
    """A row of `fit.csv`."""

    distribution: str
    df: float | None
    location_mw: float
    scale_mw: float
    errors: int
    log_likelihood: float
    aic: float
    ks_distance: float


def fit_quality(errors_mw: Floats, model: ErrorModel) -> list[FitRow]:
    """A row for the t and one for the Gaussian. `errors_mw` are total errors."""
    errors_mw = np.sort(errors_mw)
    return [
        _row(errors_mw, model.df, model.total_location_mw[0], model.total_scale_mw[0]),
        _row(errors_mw, None, errors_mw.mean(), errors_mw.std()),
    ]


def _row(sorted_mw: Floats, df: float | None, location_mw: float, scale_mw: float) -> FitRow:
    """The distribution is a Gaussian if `df` is None."""
    count = len(sorted_mw)
    z = (sorted_mw - location_mw) / scale_mw
    if df is None:
        name = "gaussian"
        parameter_count = 2
        log_densities = -(z**2 + np.log(2 * np.pi)) / 2
        cdf = special.ndtr(z)
    else:
        name = "student-t"
        parameter_count = 3
        log_densities = log_density(df, z)
        cdf = special.stdtr(df, z)
    log_likelihood = float(log_densities.sum() - count * np.log(scale_mw))
    # The sample's distribution function steps up by 1 / count at each error.
    gap_after_step = np.arange(1, count + 1) / count - cdf
    gap_before_step = 1 / count - gap_after_step
    return FitRow(
        distribution=name,
        df=df,
        location_mw=location_mw,
        scale_mw=scale_mw,
        errors=count,
        log_likelihood=log_likelihood,
        aic=2 * parameter_count - 2 * log_likelihood,
        ks_distance=max(gap_after_step.max(), gap_before_step.max()),
    )
