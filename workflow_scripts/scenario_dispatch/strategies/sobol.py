"""Quasi-Monte Carlo: the first N points of a Sobol sequence, scrambled afresh in each interval."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import qmc

from scenario_dispatch.error_models.student import standard_points
from scenario_dispatch.strategies.base import (
    Interval,
    Scenarios,
    Setup,
    Strategy,
    Together,
    side_by_side,
)


def make(setup: Setup) -> Strategy:
    size, weights = setup.size, np.full(setup.size, 1 / setup.size)

    def sobol(interval: Interval, rng: np.random.Generator) -> Scenarios:
        errors = interval.errors
        # Any N is unbiased, though only a power of two is perfectly even.
        uniform = qmc.Sobol(errors.dimension, rng=rng).random_base2((size - 1).bit_length())[:size]
        return Scenarios(errors.from_standard(standard_points(errors.df, uniform)), weights)

    return sobol


def make_together(setup: Setup, streams: Sequence[np.random.Generator]) -> Together:
    return side_by_side(make(setup), streams)
