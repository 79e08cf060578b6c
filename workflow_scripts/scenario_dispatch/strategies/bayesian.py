"""Bayesian quadrature: cached nodes of a standard t, carried over to each interval's distribution.

Each node keeps its probability, which for a t is just a shift and a change of scale.
"""

from functools import cache, partial

import numpy as np

from scenario_dispatch.error_models.standard import Points
from scenario_dispatch.strategies.base import Interval, Scenarios, Setup, Strategy


def make(setup: Setup) -> Strategy:
    if (rule := setup.rule) is None:
        raise ValueError("this strategy needs a rule from `optimise_rule`")
    # The zero-mean prior gives the unseen tails no weight, which would discount every penalty.
    weights = rule.weights / (rule.weights.sum() if setup.options.get("normalise", True) else 1)
    points = cache(partial(Points, z=rule.nodes))

    def bayesian(interval: Interval, rng: np.random.Generator) -> Scenarios:
        return Scenarios(interval.errors.at(points(interval.errors.df)), weights)

    return bayesian
