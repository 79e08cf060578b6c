"""A grid of quantiles so fine that it stands for N → ∞."""

from functools import lru_cache

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.error_models.distribution import Distribution
from scenario_dispatch.error_models.standard import Points, draw_given_first, standard_quantile
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.interval import Interval


@lru_cache(maxsize=8)
def _standard_grid(df: float, dimension: int, size: int) -> tuple[Points, Floats]:
    # The decision falls at a probability of a few per cent or less, so cells shrink towards 0.
    edges = np.linspace(0, 1, size + 1) ** 3
    first = standard_quantile(df, (edges[1:] + edges[:-1]) / 2)
    # No grid can be fine in many dimensions, so the split among the series is one fixed sample.
    z = draw_given_first(df, dimension, first, np.random.default_rng(0))
    return Points(df, z), np.diff(edges)


def grid(errors: Distribution, size: int) -> Scenarios:
    points, weights = _standard_grid(errors.df, errors.dimension, size)
    return Scenarios(errors.at(points), weights)


def make(setup: Setup, scenarios: int = 256) -> Strategy:
    def dense(interval: Interval, rng: np.random.Generator) -> Scenarios:
        return grid(interval.errors, scenarios)

    return dense
