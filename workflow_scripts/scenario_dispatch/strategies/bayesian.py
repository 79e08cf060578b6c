"""Bayesian quadrature: cached nodes of a standard t, carried over to each interval's distribution.

Each node keeps its probability, which for a t is just a shift and a change of scale. On the
network the default rule lies along the total error. Where lines are full, its nodes go in turn
to the weighted sums of errors that `congestion.py` finds.
"""

from functools import cache, partial

import numpy as np

from scenario_dispatch.error_models.standard import Points
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy, axes_finder
from scenario_dispatch.strategies.interval import Interval


def make(setup: Setup, normalise: bool = True) -> Strategy:
    rule = setup.rule
    if rule is None:
        raise ValueError("this strategy needs a rule from `optimise_rule`")
    # The zero-mean prior gives the unseen tails no weight, which would discount every penalty.
    weights = rule.weights / rule.weights.sum() if normalise else rule.weights
    points_for = cache(partial(Points, z=rule.nodes))
    lies_along_total = not rule.nodes[:, 1:].any()
    find_axes = axes_finder(setup.window) if lies_along_total else None

    def bayesian(interval: Interval, rng: np.random.Generator) -> Scenarios:
        errors = interval.errors
        if find_axes and len(axes := find_axes(interval, len(weights))) > 1:
            z = rule.nodes[:, :1] * axes[np.arange(len(weights)) % len(axes)]
            return Scenarios(errors.at(Points(errors.df, z)), weights)
        return Scenarios(errors.at(points_for(errors.df)), weights)

    return bayesian
