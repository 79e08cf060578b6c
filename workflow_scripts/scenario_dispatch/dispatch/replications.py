"""Running one cell's replications."""

import logging
import pickle
from collections.abc import Iterator

import numpy as np

from scenario_dispatch.common.progress import progress
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.simulator import Simulator
from scenario_dispatch.dispatch.solvers.merit import ModelCheck, Samples
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.base import (
    Scenarios,
    Setup,
    Strategy,
    batched_maker,
    build_strategy,
    stream,
    unbatched,
)
from scenario_dispatch.strategies.interval import Interval

log = logging.getLogger(__name__)
BATCH_SIZE = 64  # replications at once, which bounds the memory


class CellRuns:
    def __init__(
        self,
        setup: Setup,
        model: ErrorModel | None,
        name: str,
        solver: str,
        check: ModelCheck | None = None,
    ) -> None:
        if model is None:
            plants = len(setup.window.series)
            model = ErrorModel(
                np.inf,
                np.zeros((1, plants)),
                np.zeros((1, plants, plants)),
                lead=setup.window.observed.lead,
            )
        self.setup, self._name = setup, name
        # Of a user's strategy: each interval's number of scenarios, and whether it drew from `rng`.
        self._sizes: list[int] = []
        self._has_drawn = False
        self.simulator = Simulator(setup.window, model, setup.costs, solver, name, check)

    @property
    def samples(self) -> Samples:
        return self.simulator.merit.samples if self.simulator.merit else Samples.of()

    @property
    def conduct(self) -> dict[str, float | bool]:
        """What a user's strategy really did; nothing for a built-in one."""
        if not self._sizes:
            return {}
        return {"scenarios_returned": float(np.mean(self._sizes)), "has_drawn": self._has_drawn}

    def each(
        self, module: str, seed: int | None, replications: int | None
    ) -> Iterator[tuple[int | None, Run]]:
        """Each run with its replication, from 0; None if the strategy is not random."""
        setup, name, simulator = self.setup, self._name, self.simulator
        numbers: list[int | None] = [*range(replications)] if replications else [None]
        make = batched_maker(module)
        # So that both solvers are given the same draws.
        is_drawn_in_batches = not setup.window.system.is_network and len(setup.window.series) > 1
        if simulator.merit and make:
            for first in range(0, len(numbers), BATCH_SIZE):
                some = numbers[first : first + BATCH_SIZE]
                strategy = make(setup, [stream(seed, name, number) for number in some])
                yield from zip(some, simulator.run_batch(strategy, len(some), name), strict=True)
        else:
            for number in progress(numbers, name):
                label = name if number is None else f"{name}, replication {number}"
                rng = stream(seed, name, number)
                if make and is_drawn_in_batches and setup.costs.reserve is None:
                    yield number, simulator.run(unbatched(make(setup, [rng])), rng, label)
                elif module == "own":
                    yield number, self._observed(build_strategy(module, setup), rng, label)
                else:
                    yield number, simulator.run(build_strategy(module, setup), rng, label)
        why = f", because {simulator.why_lp}" if simulator.why_lp else ""
        log.debug(f"Solved by {' and '.join(simulator.solvers)}{why}.")

    def _observed(self, strategy: Strategy, rng: np.random.Generator, label: str) -> Run:
        def counted(interval: Interval, rng: np.random.Generator) -> Scenarios:
            scenarios = strategy(interval, rng)
            self._sizes.append(len(scenarios.weights))
            return scenarios

        before = pickle.dumps(rng)  # its state, and how many streams it has spawned
        run = self.simulator.run(counted, rng, label)
        self._has_drawn |= pickle.dumps(rng) != before
        return run
