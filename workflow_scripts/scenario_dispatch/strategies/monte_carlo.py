"""Monte Carlo: fresh draws in each interval, equally weighted."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.error_models.standard import joined, unit_splits
from scenario_dispatch.strategies.base import (
    BatchedStrategy,
    Scenarios,
    Setup,
    Strategy,
    batched_draws,
)
from scenario_dispatch.strategies.interval import Interval


def make(setup: Setup) -> Strategy:
    weights = np.full(setup.size, 1 / setup.size)

    def monte_carlo(interval: Interval, rng: np.random.Generator) -> Scenarios:
        return Scenarios(interval.errors.sample(setup.size, rng), weights)

    return monte_carlo


def make_batched(setup: Setup, streams: Sequence[np.random.Generator]) -> BatchedStrategy:
    weights = np.full((len(streams), setup.size), 1 / setup.size)
    draws: Iterator[Floats] | None = None
    splits: Iterator[Floats] | None = None

    def monte_carlo(interval: Interval) -> tuple[Floats, Floats]:
        nonlocal draws, splits
        errors, df = interval.errors, interval.errors.df
        if len(interval.series) == 1:
            draws = draws or batched_draws(streams, errors.draws, setup.size)
            return errors.total_of(next(draws))[..., None], weights
        draws = draws or batched_draws(streams, lambda rng, n: rng.standard_t(df, n), setup.size)
        splits = splits or batched_draws(
            streams, partial(unit_splits, df, errors.dimension), setup.size
        )
        return errors.at(joined(df, next(draws), next(splits))).reshape(*weights.shape, -1), weights

    return monte_carlo
