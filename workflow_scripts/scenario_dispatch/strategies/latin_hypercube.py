"""Latin hypercube sampling: along each axis, one draw in each of N equally likely slices."""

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
    weights = np.full(setup.size, 1 / setup.size)

    def latin_hypercube(interval: Interval, rng: np.random.Generator) -> Scenarios:
        errors = interval.errors
        uniform = qmc.LatinHypercube(errors.dimension, rng=rng).random(setup.size)
        return Scenarios(errors.from_standard(standard_points(errors.df, uniform)), weights)

    return latin_hypercube


def make_together(setup: Setup, streams: Sequence[np.random.Generator]) -> Together:
    return side_by_side(make(setup), streams)
