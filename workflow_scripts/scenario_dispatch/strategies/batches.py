"""Making the scenarios of many replications at once, for the merit order.

A strategy's module may have `make_batched(setup, streams, **options)` for that. With one uncertain
series, it must draw for each stream exactly what `make` would.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.strategies.base import Setup, Strategy, checked, strategy_module
from scenario_dispatch.strategies.interval import Interval

# Returns the errors, (replications, N, series), and the weights, (replications, N).
BatchedStrategy = Callable[[Interval], tuple[Floats, Floats]]
DRAWN_AT_ONCE = 48  # intervals


def is_vectorised(module: str) -> bool:
    return hasattr(strategy_module(module), "make_batched")


def build_batched(
    module: str, setup: Setup, streams: Sequence[np.random.Generator]
) -> BatchedStrategy:
    make_batched = strategy_module(module).make_batched
    strategy: BatchedStrategy = make_batched(setup, streams, **setup.options)
    return strategy


def batch_of_one(strategy: Strategy, rng: np.random.Generator) -> BatchedStrategy:
    """Wrap any strategy as one replication, and check what it returns."""

    def batched(interval: Interval) -> tuple[Floats, Floats]:
        scenarios = checked(strategy(interval, rng), interval)
        return scenarios.errors_mw[None], scenarios.weights[None]

    return batched


def one_by_one(strategy: Strategy, streams: Sequence[np.random.Generator]) -> BatchedStrategy:
    """Call a strategy for each stream. It must keep no state, and ignore the last dispatch."""

    def batched(interval: Interval) -> tuple[Floats, Floats]:
        drawn = [strategy(interval, rng) for rng in streams]
        return np.array([one.errors_mw for one in drawn]), np.array([one.weights for one in drawn])

    return batched


def batched_draws(
    streams: Sequence[np.random.Generator], draw: Callable[..., Floats], size: int
) -> Iterator[Floats]:
    """Yield each interval's draws, (streams, size, ...).

    `draw(rng, shape)` is called for many intervals at once, which gives the same numbers sooner.
    """
    while True:
        yield from np.stack([draw(rng, (DRAWN_AT_ONCE, size)) for rng in streams], axis=1)
