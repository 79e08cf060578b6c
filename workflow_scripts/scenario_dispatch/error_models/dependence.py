"""Splits the total error among the series: wind plants, solar plants and areas of load."""

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.error_models.model import ErrorModel


def fit_shape(centred: Floats, df: float) -> Floats:
    """Fit the shape matrix of a multivariate t with known df, by expectation-maximisation.

    `centred` is (observations, series), with the location subtracted.
    """
    count, series_count = centred.shape
    # Without it, a plant that is idle or identical to another would make the matrix singular.
    ridge = np.eye(series_count) * 1e-8 * np.mean(np.abs(centred)) ** 2
    shape = centred.T @ centred / count + ridge
    for _ in range(500):
        squared_distance = (centred * np.linalg.solve(shape, centred.T).T).sum(axis=1)
        weighted = centred * ((df + series_count) / (df + squared_distance))[:, None]
        previous = shape
        shape = weighted.T @ centred / count + ridge
        if np.abs(shape - previous).max() < 1e-9 * np.abs(shape).max():
            break
    return np.asarray(shape)


def split_total(total: ErrorModel, location_mw: Floats, shape: Floats) -> ErrorModel:
    """A multivariate t with that location and shape, adjusted so that its sum is exactly `total`.

    A study on the network then has the same total error as on the copper plate.
    `location_mw` is (intervals, series) and `shape` is (intervals, series, series).
    """
    unscaled = ErrorModel(total.df, location_mw, np.asarray(np.linalg.cholesky(shape))).rotated()
    ratio = total.total_scale_mw / unscaled.total_scale_mw
    factor_mw = unscaled.factor_mw * ratio[:, None, None]
    share = factor_mw[:, :, 0] / total.total_scale_mw[:, None]
    shift_mw = total.total_location_mw - location_mw.sum(axis=1)
    return ErrorModel(total.df, location_mw + share * shift_mw[:, None], factor_mw)
