"""Bayesian quadrature: cached standard nodes, shifted and scaled to each interval's t."""

import numpy as np

from scenario_dispatch.strategies.base import Interval, Scenarios, Setup, Strategy


def make(setup: Setup) -> Strategy:
    if (rule := setup.rule) is None:
        raise ValueError("this strategy needs a rule from `optimise_rule`")
    # The zero-mean prior gives the unseen tails no weight, which would discount every penalty.
    weights = rule.weights / (rule.weights.sum() if setup.options.get("normalise", True) else 1)

    def bayesian(interval: Interval, rng: np.random.Generator) -> Scenarios:
        return Scenarios(interval.errors.from_standard(rule.nodes), weights)

    return bayesian
