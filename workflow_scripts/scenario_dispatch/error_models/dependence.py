"""Sharing the total error out over the series: wind plants, solar plants and areas of load."""

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.error_models.model import ErrorModel


def fit_shape(centred: Floats, df: float) -> Floats:
    """The maximum-likelihood shape matrix of a multivariate t with known df, by EM.

    `centred` is (observations, plants). A small ridge keeps idle or identical plants solvable.
    """
    count, plants = centred.shape
    ridge = np.eye(plants) * 1e-8 * np.mean(np.abs(centred)) ** 2
    shape = centred.T @ centred / count + ridge
    for _ in range(500):
        distance = (centred * np.linalg.solve(shape, centred.T).T).sum(axis=1)
        weighted = centred * ((df + plants) / (df + distance))[:, None]
        shape, before = weighted.T @ centred / count + ridge, shape
        if np.abs(shape - before).max() < 1e-9 * np.abs(shape).max():
            break
    return np.asarray(shape)


def share_out(total: ErrorModel, location_mw: Floats, shape: Floats) -> ErrorModel:
    """A multivariate t with the plants' relative `shape`, whose sum is exactly `total`.

    A study on the network then faces the same total error as on the copper plate.
    `location_mw` is (intervals, plants) and `shape` is (intervals, plants, plants).
    """
    root = ErrorModel(total.df, location_mw, np.asarray(np.linalg.cholesky(shape))).turned()
    factor_mw = root.factor_mw * (total.total_scale_mw / root.total_scale_mw)[:, None, None]
    share = factor_mw[:, :, 0] / total.total_scale_mw[:, None]
    shift_mw = total.total_location_mw - location_mw.sum(axis=1)
    return ErrorModel(total.df, location_mw + share * shift_mw[:, None], factor_mw)
