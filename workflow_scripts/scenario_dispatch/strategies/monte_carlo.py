"""Monte Carlo: fresh draws in each interval, equally weighted."""

import numpy as np

from scenario_dispatch.strategies.base import Interval, Scenarios, Setup, Strategy


def make(setup: Setup) -> Strategy:
    weights = np.full(setup.size, 1 / setup.size)

    def monte_carlo(interval: Interval, rng: np.random.Generator) -> Scenarios:
        return Scenarios(interval.errors.sample(setup.size, rng), weights)

    return monte_carlo
