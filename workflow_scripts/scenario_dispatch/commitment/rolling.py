"""Schedules a window day by day. Each day starts from the state that the day before planned."""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.commitment.limits import under_commitment
from scenario_dispatch.commitment.paths import Paths, PathsOfDay, horizon
from scenario_dispatch.commitment.problem import Day, FreeSteps, Problem
from scenario_dispatch.commitment.schedule import Schedule
from scenario_dispatch.commitment.settings import DayAheadSettings
from scenario_dispatch.commitment.slow_unit import SlowUnit, UnitState
from scenario_dispatch.commitment.solving import DayPlan, solve_day
from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.progress import progress
from scenario_dispatch.data.day_before import DAY_HOURS
from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.system import Costs, Fleet
from scenario_dispatch.data.window import Window


@dataclass(frozen=True)
class CommitTask:
    """What all schedules of a window are made with."""

    window: Window  # with neither a schedule nor balancing
    fleet: Fleet
    batteries: Batteries
    costs: Costs
    settings: DayAheadSettings


def commit(task: CommitTask, paths_of: PathsOfDay, name: str) -> Schedule:
    """`name` is for messages."""
    fleet, settings = task.fleet, task.settings
    window, batteries = under_commitment(task.window, fleet), task.batteries.in_physical_order()
    slow_units = {g: SlowUnit.of(window, fleet, g) for g in np.flatnonzero(fleet.is_slow).tolist()}
    system = window.system
    problem = Problem(
        system, Grid.of(system), slow_units, batteries, task.costs, settings.spinning_margin
    )
    free = FreeSteps.of(window, fleet)

    states = {g: unit.first_state for g, unit in slow_units.items()}
    charge_mwh = batteries.initial_mwh
    all_paths, plans = [], []
    for i in progress(range(window.days), f"commitment {window.first_day}, {name}"):
        day = Day(paths_of(i), free.during(horizon(window, i)), states, charge_mwh)
        called = f"The commitment of {window.first_day + i} ({name})"
        plan = solve_day(problem, day, settings.gap, called)
        states = {g: _state_after(states[g], unit, plan, g) for g, unit in slow_units.items()}
        charge_mwh = plan.charge_mwh[DAY_HOURS - 1]
        all_paths.append(day.paths)
        plans.append(plan)
    return _joined(task, all_paths, plans)


def _state_after(state: UnitState, unit: SlowUnit, plan: DayPlan, g: int) -> UnitState:
    """A start whose ramp begins before midnight belongs to the day's decision, and is kept."""
    on = plan.on[:DAY_HOURS, g]
    is_coming = plan.on[DAY_HOURS : DAY_HOURS + unit.ramp_hours, g] & ~on[-1]
    coming_start = int(is_coming.argmax()) if is_coming.any() else None
    output_mw = float(plan.output_mw[DAY_HOURS - 1, g])
    return state.after(on, output_mw, (unit.per_hour - 1) / 2, coming_start)


def _joined(task: CommitTask, all_paths: list[Paths], plans: list[DayPlan]) -> Schedule:
    """Keep each day's own hours."""

    def band_mw(paths: Paths, values_mw: Floats) -> Floats:
        totals_mw = values_mw[:, :DAY_HOURS].sum(axis=2)
        return np.column_stack(
            [totals_mw.min(axis=0), totals_mw[paths.median], totals_mw.max(axis=0)]
        )

    return Schedule(
        first_day=task.window.first_day,
        fleet=task.fleet,
        on=np.concatenate([plan.on[:DAY_HOURS] for plan in plans]),
        output_mw=np.concatenate([plan.output_mw[:DAY_HOURS] for plan in plans]),
        wind_mw=np.concatenate([plan.wind_mw[:DAY_HOURS] for plan in plans]),
        load_mw=np.concatenate([band_mw(paths, paths.load_mw) for paths in all_paths]),
        available_mw=np.concatenate([band_mw(paths, paths.available_mw) for paths in all_paths]),
        charge_mwh=np.concatenate([plan.charge_mwh[:DAY_HOURS] for plan in plans]),
        worth_per_mwh=np.concatenate([plan.worth_per_mwh[:DAY_HOURS] for plan in plans]),
        battery_mw=np.concatenate([plan.battery_mw[:DAY_HOURS] for plan in plans]),
        loss_of_load=task.costs.loss_of_load,
        horizon_hours=np.array([paths.hours for paths in all_paths]),
        stand_in_hours=np.array([paths.stand_in_hours for paths in all_paths]),
        cost=np.array([plan.cost[:DAY_HOURS].sum() for plan in plans]),
        gap=np.array([plan.gap_dollars / max(abs(plan.objective), 1e-9) for plan in plans]),
        gap_dollars=np.array([plan.gap_dollars for plan in plans]),
    )
