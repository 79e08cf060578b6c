"""Bayesian quadrature: cached nodes of a standard t, carried over to each interval's distribution.

Each node keeps its probability, which for a t is just a shift and a change of scale. On the
network the default rule lies along the total error. Where lines are full, its nodes take turns
among the sums of errors that then matter.
"""

from functools import cache, partial

import numpy as np

from scenario_dispatch.error_models.standard import Points
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy, axes_finder
from scenario_dispatch.strategies.interval import Interval


def make(setup: Setup) -> Strategy:
    if (rule := setup.rule) is None:
        raise ValueError("this strategy needs a rule from `optimise_rule`")
    # The zero-mean prior gives the unseen tails no weight, which would discount every penalty.
    weights = rule.weights / (rule.weights.sum() if setup.options.get("normalise", True) else 1)
    points = cache(partial(Points, z=rule.nodes))
    find_axes = None if rule.nodes[:, 1:].any() else axes_finder(setup.window)

    def bayesian(interval: Interval, rng: np.random.Generator) -> Scenarios:
        if find_axes and len(axes := find_axes(interval, len(weights))) > 1:
            z = rule.nodes[:, :1] * axes[np.arange(len(weights)) % len(axes)]
            return Scenarios(interval.errors.at(Points(interval.errors.df, z)), weights)
        return Scenarios(interval.errors.at(points(interval.errors.df)), weights)

    return bayesian
