"""Monte Carlo: fresh draws in each interval, equally weighted."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from scenario_dispatch.arrays import Floats
from scenario_dispatch.strategies.base import (
    BatchedStrategy,
    Interval,
    Scenarios,
    Setup,
    Strategy,
    batched_draws,
)


def make(setup: Setup) -> Strategy:
    weights = np.full(setup.size, 1 / setup.size)

    def monte_carlo(interval: Interval, rng: np.random.Generator) -> Scenarios:
        return Scenarios(interval.errors.sample(setup.size, rng), weights)

    return monte_carlo


def make_batched(setup: Setup, streams: Sequence[np.random.Generator]) -> BatchedStrategy:
    weights = np.full((len(streams), setup.size), 1 / setup.size)

    @cache
    def draws(df: float) -> Iterator[Floats]:
        return batched_draws(streams, lambda rng, shape: rng.standard_t(df, shape), setup.size)

    def monte_carlo(interval: Interval) -> tuple[Floats, Floats]:
        errors = interval.errors
        return errors.total_location_mw + errors.total_scale_mw * next(draws(errors.df)), weights

    return monte_carlo
