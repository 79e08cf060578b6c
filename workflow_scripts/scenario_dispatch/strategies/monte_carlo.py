"""Monte Carlo: fresh draws in each interval, equally weighted."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.error_models.standard import draw_splits, joined
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.batches import BatchedStrategy, batched_draws
from scenario_dispatch.strategies.interval import Interval


def make(setup: Setup) -> Strategy:
    weights = np.full(setup.size, 1 / setup.size)

    def monte_carlo(interval: Interval, rng: np.random.Generator) -> Scenarios:
        return Scenarios(interval.errors.sample(setup.size, rng), weights)

    return monte_carlo


def make_batched(setup: Setup, streams: Sequence[np.random.Generator]) -> BatchedStrategy:
    weights = np.full((len(streams), setup.size), 1 / setup.size)
    # These start at the first interval, which gives the distribution.
    draws: Iterator[Floats] | None = None
    splits: Iterator[Floats] | None = None

    def one_series(interval: Interval) -> tuple[Floats, Floats]:
        nonlocal draws
        errors = interval.errors
        if draws is None:
            draws = batched_draws(streams, errors.draws, setup.size)
        return errors.total_of(next(draws))[..., None], weights

    def several_series(interval: Interval) -> tuple[Floats, Floats]:
        nonlocal draws, splits
        errors, df = interval.errors, interval.errors.df
        if draws is None or splits is None:
            draws = batched_draws(streams, lambda rng, shape: rng.standard_t(df, shape), setup.size)
            splits = batched_draws(streams, partial(draw_splits, df, errors.dimension), setup.size)
        points = joined(df, next(draws), next(splits))
        return errors.at(points).reshape(*weights.shape, -1), weights

    return one_series if len(setup.window.series) == 1 else several_series
