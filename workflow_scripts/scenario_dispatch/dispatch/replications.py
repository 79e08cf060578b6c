"""Running all replications of one cell in one window."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.progress import progress
from scenario_dispatch.dispatch.decision import Decision
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.simulator import Simulator
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.base import Setup, build_strategy, stream
from scenario_dispatch.strategies.batches import (
    BatchedStrategy,
    batch_of_one,
    build_batched,
    is_vectorised,
)
from scenario_dispatch.strategies.cells import PERFECT
from scenario_dispatch.strategies.conduct import Conduct
from scenario_dispatch.strategies.settings import StrategySettings

log = logging.getLogger(__name__)
BATCH_SIZE = 64  # the most replications that run at once, which limits the memory


@dataclass(frozen=True)
class Replication:
    number: int | None  # from 0; None for the only run of a strategy that is not random
    run: Run


class CellRuns:
    def __init__(
        self,
        setup: Setup,
        strategy: StrategySettings,
        error_model: ErrorModel | None,
        name: str,
        solver: str = "auto",
        is_edited: bool | None = None,
    ) -> None:
        """`error_model` is None for a baseline that uses none. `name` also seeds the draws."""
        self.setup = setup
        self._strategy = strategy
        self._name = name
        error_model = error_model or _no_errors(setup)
        has_foresight = strategy.module == PERFECT.entry.module
        self.simulator = Simulator(
            setup.window, error_model, setup.costs, solver, name, is_edited, has_foresight
        )
        self.conduct = Conduct()  # filled only by a user's own strategy

    def replications(self, count: int | None) -> Iterator[Replication]:
        """Yield each replication as it ends. `count` is None for a strategy that is not random."""
        numbers: list[int | None] = list(range(count)) if count else [None]
        if self.simulator.why_lp is None and is_vectorised(self._strategy.module):
            yield from self._in_batches(numbers)
        else:
            yield from self._one_by_one(numbers)
        reason = f", because {self.simulator.why_lp}" if self.simulator.why_lp else ""
        log.debug(f"Solved by {' and '.join(sorted(self.simulator.methods))}{reason}.")

    def first_decisions(self) -> Iterator[Decision]:
        """Yield the decisions of the first replication."""
        number = None if self._strategy.seed is None else 0
        return self.simulator.decisions(self._single_strategy(number), self._name)

    def _in_batches(self, numbers: Sequence[int | None]) -> Iterator[Replication]:
        for first in range(0, len(numbers), BATCH_SIZE):
            batch = numbers[first : first + BATCH_SIZE]
            streams = [self._stream(number) for number in batch]
            strategy = build_batched(self._strategy.module, self.setup, streams)
            runs = self.simulator.run_batch(strategy, len(batch), self._name)
            for number, run in zip(batch, runs, strict=True):
                yield Replication(number, run)

    def _one_by_one(self, numbers: Sequence[int | None]) -> Iterator[Replication]:
        for number in progress(numbers, self._name):
            name = self._name if number is None else f"{self._name}, replication {number}"
            (run,) = self.simulator.run_batch(self._single_strategy(number), 1, name)
            yield Replication(number, run)

    def _single_strategy(self, number: int | None) -> BatchedStrategy:
        module, rng = self._strategy.module, self._stream(number)
        if is_vectorised(module) and self._needs_batched_draws():
            return build_batched(module, self.setup, [rng])
        strategy = build_strategy(module, self.setup)
        if self._strategy.is_own:
            strategy = self.conduct.watching(strategy, rng)
        return batch_of_one(strategy, rng)

    def _needs_batched_draws(self) -> bool:
        """Say whether a single run must draw as a batch does, to get the merit order's scenarios.

        With one uncertain series, both ways draw the same numbers. With several they do not.
        """
        window = self.setup.window
        may_use_merit_order = not window.system.is_network and self.setup.costs.reserve is None
        return self.simulator.why_lp is None or (may_use_merit_order and len(window.series) > 1)

    def _stream(self, number: int | None) -> np.random.Generator:
        return stream(self._strategy.seed, self._name, number)


def _no_errors(setup: Setup) -> ErrorModel:
    series = len(setup.window.series)
    return ErrorModel(
        df=np.inf,
        location_mw=np.zeros((1, series)),
        factor_mw=np.zeros((1, series, series)),
        lead=setup.window.observed.lead,
    )
