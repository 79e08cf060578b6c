"""Dispatching a window with an LP for each interval, and settling each against the real wind."""

from dataclasses import dataclass, field, fields
from typing import TypeVar

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.progress import progress
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.settlement import Settlement, settle
from scenario_dispatch.dispatch.solvers.compiled import CompiledModel
from scenario_dispatch.dispatch.solvers.inputs import (
    Decision,
    Outcomes,
    Watcher,
    located,
    model_inputs,
    true_inputs,
)
from scenario_dispatch.dispatch.solvers.problem import Problem, Stage
from scenario_dispatch.dispatch.solvers.solved import Solved
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.errors import SolverError, StudyError
from scenario_dispatch.strategies.base import Scenarios, Strategy, checked
from scenario_dispatch.strategies.interval import Interval, interval_at

BATCH = 96
Record = TypeVar("Record", Run, Settlement)


def run_lp(
    problem: Problem,
    window: Window,
    error_model: ErrorModel,
    strategy: Strategy,
    rng: np.random.Generator,
    name: str,
    watch: Watcher | None = None,
) -> Run:
    dispatch, recourse = Stage(problem), Stage(problem, settling=True)
    parts: list[Run] = []
    batch, previous_mw = None, None
    for t in progress(range(len(window.time)), name):
        try:
            interval = interval_at(window, t, error_model.at(t), problem.costs, previous_mw)
            errors_mw, outcomes = _prepare(interval, strategy(interval, rng))
            solver = dispatch.solve(
                model_inputs(window, t, outcomes, previous_mw), outcomes.weights
            )
        except StudyError as error:
            raise located(error, name, window, t) from None
        if batch is None or batch.model is not solver.model or len(batch.values) == BATCH:
            parts += [batch.settled(recourse, window, name)] if batch else []
            batch = _Batch(t, solver.model, dispatch.grid)
        batch.values.append(values := solver.values[:, 0].copy())
        batch.duals.append(solver.duals())
        batch.weights.append(outcomes.weights)
        previous_mw = values[solver.model.first_stage["dispatch_mw"]]
        if watch:
            held = solver.model.first_stage.get("reserve_mw")
            reserve_mw = 0 * previous_mw if held is None else values[held]
            watch(Decision(interval, errors_mw, outcomes, previous_mw, reserve_mw))
    parts += [batch.settled(recourse, window, name)] if batch else []
    return _joined(Run, parts)


@dataclass
class _Batch:
    """Consecutive optima of one model. Reading them out together keeps the loop above short."""

    first: int
    model: CompiledModel
    grid: Grid
    values: list[Floats] = field(default_factory=list)
    duals: list[Floats] = field(default_factory=list)
    weights: list[Floats] = field(default_factory=list)

    def settled(self, recourse: Stage, window: Window, name: str) -> Run:
        rows = slice(self.first, self.first + len(self.values))
        solved = Solved(self.model, self.grid, np.array(self.values).T)
        known = solved.first_stage() | true_inputs(window, rows)
        try:
            result = settle(recourse, known)
        except SolverError:  # go one by one, to name the interval
            singles = []
            for i, t in enumerate(range(rows.start, rows.stop)):
                try:
                    singles.append(settle(recourse, {k: v[:, [i]] for k, v in known.items()}))
                except SolverError as error:
                    raise located(error, f"{name}, settlement", window, t) from None
            result = _joined(Settlement, singles)
        expected = (np.array(self.weights) * solved.costs_per_hour()[1:].T).sum(axis=1)
        units, output_mw = window.system.units, known["dispatch_mw"].T
        deployed_mw = result.deployed_mw if result.deployed_mw.size else 0.0
        deployment = units.cost_per_hour(output_mw + deployed_mw) - units.cost_per_hour(output_mw)
        reserve_mw = known.get("reserve_mw", 0 * known["dispatch_mw"]).sum(axis=0)
        committed_cost = window.no_load_cost[rows] + window.start_cost[rows]
        return Run(
            time=window.time[rows],
            first_stage_cost=result.first_stage_per_hour * window.hours + committed_cost,
            second_stage_cost=result.second_stage_per_hour * window.hours,
            expected_second_stage_cost=expected * window.hours,
            dispatch_mw=known["dispatch_mw"].sum(axis=0),
            unserved_mw=result.unserved_mw.sum(axis=1),
            spill_mw=result.spill_mw,
            excess_mw=result.excess_mw,
            price_per_mwh=solved.price_per_mwh(np.array(self.duals).T).T,
            unserved_by_bus_mw=result.unserved_mw,
            flow_mw=result.flow_mw,
            reserve_mw=reserve_mw,
            deployed_mw=result.deployed_mw.sum(axis=1),
            reserve_cost=reserve_mw * (recourse.costs.reserve or 0.0) * window.hours,
            deployment_cost=deployment * window.hours,
            no_load_cost=window.no_load_cost[rows],
            start_cost=window.start_cost[rows],
        )


def _prepare(interval: Interval, scenarios: Scenarios) -> tuple[Floats, Outcomes]:
    """Check the scenarios, and sort them by total, which keeps the last basis near optimal."""
    scenarios = checked(scenarios, interval)
    outcomes = Outcomes.of(interval, scenarios.errors_mw, scenarios.weights)
    total_mw = outcomes.available_mw.sum(axis=1) - outcomes.extra_load_mw.sum(axis=1)
    order = total_mw.argsort(kind="stable")
    return scenarios.errors_mw[order], outcomes.pick(order)


def _joined(kind: type[Record], parts: list[Record]) -> Record:
    return kind(*(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(kind)))
