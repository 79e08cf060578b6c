"""Solves the commitment of a window, one day at a time."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers import Highs

from scenario_dispatch.commitment.model import Day, State, build_commitment
from scenario_dispatch.commitment.network import Network
from scenario_dispatch.commitment.outlook import Outlook, ahead_of, hourly
from scenario_dispatch.commitment.schedule import Schedule
from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.common.highs import highs_with
from scenario_dispatch.common.progress import progress
from scenario_dispatch.data.series import day_of
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.errors import SolverError

log = logging.getLogger(__name__)
HORIZON_HOURS = 36
KEPT_HOURS = 24
GAP = 0.005
# No time limit: the schedule must not depend on how busy the machine is.
OPTIONS = {"mip_rel_gap": GAP, "mip_max_nodes": 2000, "threads": 1, "random_seed": 0}
LONG_AGO_HOURS = 10**6  # longer than any minimum up or down time


@dataclass(frozen=True)
class _DayPlan:
    """The hours of one day's solution that are kept. The fields are those of `Schedule`."""

    on: Bools
    output_mw: Floats
    wind_mw: Floats
    load_mw: Floats
    horizon_hours: int
    cost: float
    gap: float


@dataclass(frozen=True)
class _Solution:
    cost: float  # of the best schedule found
    lower_bound: float


def commit(system: System, outlook: Outlook, costs: Costs, first_day: str, days: int) -> Schedule:
    """Schedule `days` days. Each starts from the state in which the day before left the units."""
    fleet = outlook.fleet
    state = State(
        on=fleet.initial_hours > 0, hours=np.abs(fleet.initial_hours), output_mw=fleet.initial_mw
    )
    plans = []
    for date in progress(day_of(first_day) + np.arange(days), f"commitment {first_day}"):
        day = day_inputs(system, outlook, date)
        model = build_commitment(system.units, fleet, costs, day, state)
        gap = solve(model, str(date), add_network(model, system, outlook, date))
        plan = _plan_of(model, day, gap)
        plans.append(plan)
        state = _state_after(state, plan)
    return Schedule(
        first_day=day_of(first_day),
        fleet=fleet,
        on=np.concatenate([plan.on for plan in plans]),
        output_mw=np.concatenate([plan.output_mw for plan in plans]),
        wind_mw=np.concatenate([plan.wind_mw for plan in plans]),
        load_mw=np.concatenate([plan.load_mw for plan in plans]),
        horizon_hours=np.array([plan.horizon_hours for plan in plans]),
        cost=np.array([plan.cost for plan in plans]),
        gap=np.array([plan.gap for plan in plans]),
    )


def day_inputs(system: System, outlook: Outlook, date: np.datetime64) -> Day:
    """The hourly data that the commitment of `date` sees. The horizon ends where the data end."""
    load_mw = ahead_of(outlook.load, date, HORIZON_HOURS)
    wind_mw = ahead_of(outlook.wind, date, HORIZON_HOURS)
    hours = min(len(load_mw), len(wind_mw))
    max_mw = np.tile(system.units.max_mw, (hours, 1))
    min_mw = np.zeros_like(max_mw)

    unit_series = system.unit_series
    if unit_series.unit.size:
        series_min_mw = ahead_of(hourly(unit_series.min_mw), date, hours)
        series_max_mw = ahead_of(hourly(unit_series.max_mw), date, hours)
        hours = min(len(series_min_mw), len(series_max_mw))
        min_mw[:hours, unit_series.unit] = series_min_mw[:hours]
        max_mw[:hours, unit_series.unit] = series_max_mw[:hours]
    return Day(
        load_mw=load_mw[:hours].sum(axis=1) + system.buses.shunt_mw.sum(),
        wind_mw=wind_mw[:hours].sum(axis=1),
        min_mw=min_mw[:hours],
        max_mw=max_mw[:hours],
    )


def add_network(
    model: pyo.ConcreteModel, system: System, outlook: Outlook, date: np.datetime64
) -> Network | None:
    """Add the network to the model of `date`, if the system has one."""
    if len(system.buses.name) == 1:
        return None
    area_load_mw = ahead_of(outlook.load, date, len(model.hours))
    bus_load_mw = area_load_mw @ system.buses.load_share + system.buses.shunt_mw
    plant_mw = ahead_of(outlook.wind, date, len(model.hours))
    return Network(model, system, bus_load_mw, plant_mw, outlook.plant_bus)


def solve(model: pyo.ConcreteModel, name: str, network: Network | None = None) -> float:
    """Leave the best schedule found in the model, and return its relative gap."""
    highs_with(OPTIONS)  # Pyomo would not notice an option that HiGHS refuses
    solver: Any = Highs()
    solver.highs_options = dict(OPTIONS)
    solver.config.load_solution = False
    variables = model.component_data_objects(pyo.Var)
    binaries = [variable for variable in variables if variable.is_binary() and not variable.fixed]

    def solve_as_linear(network: Network, bounds: Sequence[tuple[int, int]]) -> float:
        """The cost with each binary relaxed to its `bounds`, and with no line overloaded."""
        for variable, own_bounds in zip(binaries, bounds, strict=True):
            variable.domain = pyo.Reals
            variable.bounds = own_bounds
        solution = _solve_once(solver, model, name)
        while network.add_overloaded():
            solution = _solve_once(solver, model, name)
        for variable in binaries:
            variable.domain = pyo.Binary
            variable.bounds = (None, None)
        return solution.cost

    if network:
        # The relaxation finds most of the limits that are needed, in a fraction of the time.
        solve_as_linear(network, [(0, 1)] * len(binaries))
    while True:
        solution = _solve_once(solver, model, name)
        lower_bound = solution.lower_bound if binaries else solution.cost
        if network is None or not network.add_overloaded():
            return _gap(solution.cost, lower_bound)
        # The bound is still valid with more limits. So the same units, dispatched again within
        # those limits, may be close enough to it.
        decisions = [round(variable.value) for variable in binaries]
        cost = solve_as_linear(network, [(value, value) for value in decisions])
        gap = _gap(cost, lower_bound)
        if gap <= OPTIONS["mip_rel_gap"]:
            return gap
        solver.config.warmstart = True


def _gap(cost: float, lower_bound: float) -> float:
    return max(cost - lower_bound, 0.0) / max(abs(cost), 1e-9)


def _solve_once(solver: Any, model: pyo.ConcreteModel, name: str) -> _Solution:
    """Run HiGHS, and load its solution into the model."""
    result = solver.solve(model)
    is_at_limit = result.termination_condition == TerminationCondition.maxIterations
    limit = f"the limit of {OPTIONS['mip_max_nodes']:,} branch-and-bound nodes"
    if result.best_feasible_objective is None:
        if is_at_limit:
            raise SolverError(
                f"The commitment of {name}: HiGHS reached {limit} before it found a schedule. "
                "Raise `mip_max_nodes` in commitment/solving.py, or set `commitment: none`."
            )
        raise SolverError(
            f"The commitment of {name}: HiGHS found no schedule "
            f"({result.termination_condition.name}). Check the units' minimum times and outputs."
        )
    result.solution_loader.load_vars()
    solution = _Solution(result.best_feasible_objective, result.best_objective_bound)
    if is_at_limit:
        gap = _gap(solution.cost, solution.lower_bound)
        log.warning(f"The commitment of {name} stopped at {limit}, with a gap of {gap:.1%}.")
    return solution


def _plan_of(model: pyo.ConcreteModel, day: Day, gap: float) -> _DayPlan:
    hours = range(KEPT_HOURS)
    unit_count = day.max_mw.shape[1]
    on = np.ones((KEPT_HOURS, unit_count), bool)
    output_mw = np.zeros((KEPT_HOURS, unit_count))
    for t in hours:
        for g, unit in model.unit.items():
            on[t, g] = unit.on[t].value > 0.5
            output_mw[t, g] = pyo.value(unit.output_mw[t]) * on[t, g]
        for g in model.free:
            output_mw[t, g] = model.free_mw[t, g].value
    return _DayPlan(
        on=on,
        output_mw=output_mw,
        wind_mw=np.array([model.wind_mw[t].value for t in hours]),
        load_mw=day.load_mw[:KEPT_HOURS],
        horizon_hours=len(day.load_mw),
        cost=sum(pyo.value(model.cost[t]) for t in hours),
        gap=gap,
    )


def _state_after(before: State, plan: _DayPlan) -> State:
    on = plan.on[-1]
    # Count back from the end of the day, until each unit's state differs.
    hours_today = (plan.on[::-1] == on).cumprod(axis=0).sum(axis=0)
    hours_before = np.where(before.on == on, before.hours, 0)
    # If the earlier state is unknown, assume that the unit has met its minimum time.
    hours_before = np.where(before.hours == 0, LONG_AGO_HOURS, hours_before)
    hours = np.where(hours_today == KEPT_HOURS, hours_today + hours_before, hours_today)
    return State(on=on, hours=hours, output_mw=plan.output_mw[-1])
