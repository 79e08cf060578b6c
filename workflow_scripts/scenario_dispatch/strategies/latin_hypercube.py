"""Latin hypercube sampling: along each axis, one draw in each of N equally likely slices."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import qmc

from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.batches import BatchedStrategy, one_by_one
from scenario_dispatch.strategies.interval import Interval


def make(setup: Setup) -> Strategy:
    weights = np.full(setup.size, 1 / setup.size)

    def latin_hypercube(interval: Interval, rng: np.random.Generator) -> Scenarios:
        errors = interval.errors
        uniform = qmc.LatinHypercube(errors.dimension, rng=rng).random(setup.size)
        return Scenarios(errors.from_unit_cube(uniform), weights)

    return latin_hypercube


def make_batched(setup: Setup, streams: Sequence[np.random.Generator]) -> BatchedStrategy:
    return one_by_one(make(setup), streams)
