"""Fast forward selection (Heitsch and Römisch, 2003) from a large sample of the standard t."""

import numpy as np
from scipy.spatial.distance import cdist
from scipy.stats import qmc

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.error_models.standard import standard_points
from scenario_dispatch.strategies.quadrature.rule import Rule

SAMPLE = 2048


def optimise_rule(df: float, dimension: int, size: int) -> Rule:
    """The sample is Sobol's, moved to the centres of its cells, so it depends on no seed."""
    uniform = qmc.Sobol(dimension, scramble=False).random(SAMPLE) + 0.5 / SAMPLE
    points = standard_points(df, uniform)
    chosen, weights = select(points, size)
    order = points[chosen, 0].argsort()
    return Rule(points[chosen[order]], weights[order], weights[order], np.nan)


def select(points: Floats, size: int) -> tuple[Ints, Floats]:
    """Each pick most lowers the mean distance from the points to their nearest pick.

    A symmetric sample has ties. The first of them wins, so that rounding does not decide.
    """
    distance = cdist(points, points)
    nearest, owner = np.full(len(points), np.inf), np.zeros(len(points), np.int64)
    chosen = np.zeros(size, np.int64)
    for k in range(size):
        left = np.minimum(distance, nearest).sum(axis=1)
        chosen[k] = (left <= left.min() * (1 + 1e-12)).argmax()
        owner[distance[chosen[k]] < nearest * (1 - 1e-12)] = k
        nearest = np.minimum(nearest, distance[chosen[k]])
    return chosen, np.bincount(owner, minlength=size) / len(points)
