"""Dispatching a cell's own schedules, knowing the real wind. So regret measures the schedule."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from scenario_dispatch.commitment.limits import scheduled
from scenario_dispatch.commitment.schedule import Schedule
from scenario_dispatch.data.flexibility import Flexibility
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.balancers import balanced
from scenario_dispatch.dispatch.cell import CellTask, run_cell
from scenario_dispatch.dispatch.run import Replication, Run
from scenario_dispatch.dispatch.totals import MIP_GAP, STAND_IN, RunTotals, day_records
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.strategies.cells import PERFECT


@dataclass(frozen=True)
class SchedulesTask:
    name: str  # for messages
    window: Window  # with neither a schedule nor balancing
    flexibility: Flexibility | None
    costs: Costs
    schedules: Mapping[int | None, Schedule]  # by replication
    solver: str = "auto"
    keeps_units: bool = False


def run_schedules(
    task: SchedulesTask, keep: Callable[[Replication], None] = lambda replication: None
) -> RunTotals:
    """Run every replication, and give each to `keep` as it ends."""
    days, energy, solvers = [], [], set()
    for number, schedule in task.schedules.items():
        window = scheduled(task.window, schedule)
        if task.flexibility:
            window = balanced(window, task.flexibility)
        streams = {number: np.random.default_rng(0)}  # `perfect` draws nothing
        setup = Setup(window, task.costs)
        dispatch = CellTask(
            task.name,
            setup,
            PERFECT.strategy,
            None,
            streams,
            has_foresight=True,
            solver=task.solver,
            keeps_units=task.keeps_units,
        )
        dispatched: list[Replication] = []
        totals, _ = run_cell(dispatch, dispatched.append)
        replication = Replication(number, _closed(dispatched[0].run, schedule))
        keep(replication)
        for day, hours in zip(
            day_records(window, replication), schedule.stand_in_hours, strict=True
        ):
            days.append(day | {STAND_IN: int(hours)})
        energy += totals.energy
        solvers |= set(totals.solvers)
    return RunTotals(days, energy, sorted(solvers), scenarios_returned=None, has_drawn=False)


def _closed(run: Run, schedule: Schedule) -> Run:
    """Credit the units that are on at the end, and give each day's gap to its first interval."""
    run = run.closed({"running_units_cost": -schedule.end_credit})
    gap_dollars = np.zeros(len(run.time))
    gap_dollars[:: len(run.time) // len(schedule.gap_dollars)] = schedule.gap_dollars.round(2)
    return replace(run, extra_columns={**run.extra_columns, MIP_GAP: gap_dollars})
