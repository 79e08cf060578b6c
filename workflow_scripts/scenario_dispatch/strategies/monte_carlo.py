"""Monte Carlo: fresh draws in each interval, equally weighted."""

from collections.abc import Iterator, Sequence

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
    draws: Iterator[Floats] | None = None

    def monte_carlo(interval: Interval) -> tuple[Floats, Floats]:
        nonlocal draws
        draws = draws or batched_draws(streams, interval.errors.draws, setup.size)
        return interval.errors.total_of(next(draws)), weights

    return monte_carlo
