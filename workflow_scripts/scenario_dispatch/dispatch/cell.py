"""Running one cell in one window, for a study's job, for `simulate` and for `compare`."""

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.progress import progress
from scenario_dispatch.dispatch.decision import Decision
from scenario_dispatch.dispatch.run import Replication
from scenario_dispatch.dispatch.simulator import Simulator
from scenario_dispatch.dispatch.solvers.merit import is_plain_plate
from scenario_dispatch.dispatch.totals import RunTotals, day_records, energy_records
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.base import Setup, Strategy, Streams, build_strategy
from scenario_dispatch.strategies.batches import (
    BatchedStrategy,
    batch_of_one,
    build_batched,
    is_vectorised,
)
from scenario_dispatch.strategies.conduct import Conduct
from scenario_dispatch.strategies.registry import OWN_MODULE

log = logging.getLogger(__name__)
BATCH_SIZE = 64  # the most replications that run at once, which limits the memory
MOST_KEPT_VALUES = 10**7  # likewise, of the units' output in a batch of more than one


@dataclass(frozen=True)
class CellTask:
    name: str  # for messages
    setup: Setup
    strategy: str | Strategy  # a module in `strategies/`, or the function itself
    error_model: ErrorModel | None  # None for a baseline that uses none
    streams: Streams
    has_foresight: bool = False  # as in `Simulator`, like the two below
    solver: str = "auto"
    is_edited: bool | None = None
    keeps_units: bool = False  # whether its runs have each unit's output


def run_cell(
    task: CellTask, keep: Callable[[Replication], None] = lambda replication: None
) -> tuple[RunTotals, Simulator]:
    """Run every replication, and give each to `keep` as it ends."""
    simulator, conduct = _simulator(task), Conduct()
    days, energy = [], []
    for replication in _replications(task, simulator, conduct):
        keep(replication)
        days += day_records(task.setup.window, replication)
        energy += energy_records(replication)
    solvers = sorted(simulator.methods)
    reason = f", because {simulator.why_lp}" if simulator.why_lp else ""
    log.debug(f"Solved by {' and '.join(solvers)}{reason}.")
    totals = RunTotals(days, energy, solvers, conduct.scenarios_returned, conduct.has_drawn)
    return totals, simulator


def first_decisions(task: CellTask) -> Iterator[Decision]:
    """Yield the decisions of the first replication."""
    simulator, rng = _simulator(task), next(iter(task.streams.values()))
    return simulator.decisions(_single_strategy(task, simulator, Conduct(), rng), task.name)


def _simulator(task: CellTask) -> Simulator:
    window = task.setup.window
    return Simulator(
        window,
        task.error_model or ErrorModel.without_error(window),
        task.setup.costs,
        task.solver,
        task.name,
        task.is_edited,
        task.has_foresight,
    )


def _replications(task: CellTask, simulator: Simulator, conduct: Conduct) -> Iterator[Replication]:
    numbers, module = list(task.streams), task.strategy
    if simulator.why_lp is None and isinstance(module, str) and is_vectorised(module):
        size = _batch_size(task)
        for first in range(0, len(numbers), size):
            batch = numbers[first : first + size]
            strategy = build_batched(module, task.setup, [task.streams[one] for one in batch])
            runs = simulator.run_batch(strategy, len(batch), task.name, task.keeps_units)
            yield from map(Replication, batch, runs)
        return
    # A user's strategy may keep state, and in a shared LP one replication could steer another's
    # choice among equal optima.
    for number in progress(numbers, task.name):
        name = task.name if number is None else f"{task.name}, replication {number}"
        strategy = _single_strategy(task, simulator, conduct, task.streams[number])
        yield Replication(number, *simulator.run_batch(strategy, 1, name, task.keeps_units))


def _batch_size(task: CellTask) -> int:
    if not task.keeps_units:
        return BATCH_SIZE
    return min(max(MOST_KEPT_VALUES // task.setup.window.all_units.max_mw.size, 1), BATCH_SIZE)


def _single_strategy(
    task: CellTask, simulator: Simulator, conduct: Conduct, rng: np.random.Generator
) -> BatchedStrategy:
    setup, module = task.setup, task.strategy
    if not isinstance(module, str):
        return batch_of_one(module, rng)
    # HiGHS must get the scenarios that the merit order would. With one uncertain series, a single
    # run draws the same numbers as a batch. With several it does not.
    could_differ = is_plain_plate(setup.window.system, setup.costs) and len(setup.window.series) > 1
    if is_vectorised(module) and (simulator.why_lp is None or could_differ):
        return build_batched(module, setup, [rng])
    strategy = build_strategy(module, setup)
    if module == OWN_MODULE:
        strategy = conduct.watching(strategy, rng)
    return batch_of_one(strategy, rng)
