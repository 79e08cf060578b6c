"""Quasi-Monte Carlo: the first N points of a Sobol sequence, scrambled afresh in each interval."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import qmc

from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.batches import BatchedStrategy, one_by_one
from scenario_dispatch.strategies.interval import Interval


def make(setup: Setup) -> Strategy:
    size, weights = setup.size, np.full(setup.size, 1 / setup.size)

    def sobol(interval: Interval, rng: np.random.Generator) -> Scenarios:
        errors = interval.errors
        # Any N is unbiased, though only a power of two is perfectly even.
        uniform = qmc.Sobol(errors.dimension, rng=rng).random_base2((size - 1).bit_length())[:size]
        return Scenarios(errors.from_unit_cube(uniform), weights)

    return sobol


def make_batched(setup: Setup, streams: Sequence[np.random.Generator]) -> BatchedStrategy:
    return one_by_one(make(setup), streams)
