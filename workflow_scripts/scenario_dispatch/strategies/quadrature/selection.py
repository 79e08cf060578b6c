"""Fast forward selection (Heitsch and Römisch, 2003) from a large sample of the standard t."""

import numpy as np
from scipy.spatial.distance import cdist

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.error_models.standard import sobol_points
from scenario_dispatch.strategies.quadrature.rule import Rule

SAMPLE_SIZE = 2048
TIE = 1e-12  # distances that differ by a smaller share count as equal


def optimise_rule(df: float, dimension: int, size: int) -> Rule:
    """Reduce the sample to `size` weighted nodes, sorted by their total error."""
    points = sobol_points(df, dimension, SAMPLE_SIZE)
    chosen, weights = select(points, size)
    order = points[chosen, 0].argsort()
    return Rule(
        nodes=points[chosen[order]],
        raw_weights=weights[order],
        weights=weights[order],
        variance=np.nan,
    )


def select(points: Floats, size: int) -> tuple[Ints, Floats]:
    """Choose `size` points. Returns their indices, and the share of all points nearest to each.

    Each step takes the point that most lowers the mean distance to the nearest chosen point.
    A symmetric sample has ties. The first of them wins, so that rounding does not decide.
    """
    distance = cdist(points, points)
    chosen = np.zeros(size, np.int64)
    nearest = np.zeros(len(points), np.int64)  # for each point, an index into `chosen`
    nearest_distance = np.full(len(points), np.inf)
    for k in range(size):
        total_if_chosen = np.minimum(distance, nearest_distance).sum(axis=1)
        chosen[k] = (total_if_chosen <= total_if_chosen.min() * (1 + TIE)).argmax()
        nearest[distance[chosen[k]] < nearest_distance * (1 - TIE)] = k
        nearest_distance = np.minimum(nearest_distance, distance[chosen[k]])
    return chosen, np.bincount(nearest, minlength=size) / len(points)
