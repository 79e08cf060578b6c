"""Committing a window, a day at a time."""

import logging
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers import Highs

from scenario_dispatch.commitment.model import Day, State, build_commitment
from scenario_dispatch.commitment.network import Network
from scenario_dispatch.commitment.outlook import Outlook, ahead_of, hourly
from scenario_dispatch.commitment.schedule import Schedule
from scenario_dispatch.common.highs import highs_with
from scenario_dispatch.common.progress import progress
from scenario_dispatch.data.series import day_of
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.errors import SolverError

log = logging.getLogger(__name__)
HORIZON_HOURS, KEPT_HOURS = 36, 24
GAP = 0.005
# No time limit: the schedule must not depend on how busy the machine is.
OPTIONS = {"mip_rel_gap": GAP, "mip_max_nodes": 2000, "threads": 1, "random_seed": 0}


def commit(system: System, outlook: Outlook, costs: Costs, first_day: str, days: int) -> Schedule:
    fleet, hours, totals = outlook.fleet, [], []
    state = State(fleet.initial_hours > 0, np.abs(fleet.initial_hours), fleet.initial_mw)
    for date in progress(day_of(first_day) + np.arange(days), f"commitment {first_day}"):
        day = day_seen(system, outlook, date)
        model = build_commitment(system.units, fleet, costs, day, state)
        gap = solve(model, str(date), network_seen(model, system, outlook, date))
        on, output_mw = _kept(model, len(system.units.name))
        wind_mw = [model.wind_mw[t].value for t in range(KEPT_HOURS)]
        hours.append((on, output_mw, wind_mw, day.load_mw[:KEPT_HOURS]))
        cost = sum(pyo.value(model.cost[t]) for t in range(KEPT_HOURS))
        totals.append((len(day.load_mw), cost, gap))
        state = _after(state, on, output_mw)
    on, output_mw, wind, load_mw = map(np.concatenate, zip(*hours, strict=True))
    horizons, day_costs, gaps = map(np.array, zip(*totals, strict=True))
    return Schedule(
        day_of(first_day), outlook.fleet, on, output_mw, wind, load_mw, horizons, day_costs, gaps
    )


def day_seen(system: System, outlook: Outlook, date: np.datetime64) -> Day:
    """The horizon ends early where the data do."""
    units, followed = system.units, system.unit_series
    series = [outlook.load, outlook.wind]
    if followed.unit.size:
        series += [hourly(followed.min_mw), hourly(followed.max_mw)]
    seen = [ahead_of(one, date, HORIZON_HOURS) for one in series]
    load_mw, wind_mw, *limits = (values[: min(map(len, seen))] for values in seen)
    min_mw, max_mw = (np.tile(mw, (len(load_mw), 1)) for mw in (0 * units.max_mw, units.max_mw))
    if limits:
        min_mw[:, followed.unit], max_mw[:, followed.unit] = limits
    total_mw = load_mw.sum(axis=1) + system.buses.shunt_mw.sum()
    return Day(total_mw, wind_mw.sum(axis=1), min_mw, max_mw)


def network_seen(
    model: pyo.ConcreteModel, system: System, outlook: Outlook, date: np.datetime64
) -> Network | None:
    if not system.is_network:
        return None
    load_mw, plant_mw = (ahead_of(s, date, len(model.hours)) for s in (outlook.load, outlook.wind))
    load_mw = load_mw @ system.buses.load_share + system.buses.shunt_mw
    return Network(model, system, load_mw, plant_mw, outlook.plant_bus)


def solve(model: pyo.ConcreteModel, name: str, network: Network | None = None) -> float:
    """Leave the best schedule found in the model, and return its relative gap."""
    highs_with(OPTIONS)  # Pyomo would not notice an option that HiGHS refuses
    solver: Any = Highs()
    solver.highs_options, solver.config.load_solution = dict(OPTIONS), False
    binaries = [v for v in model.component_data_objects(pyo.Var) if v.is_binary() and not v.fixed]

    def within_lines(network: Network, ranges: Sequence[tuple[int, int]]) -> float:
        """The cost as a linear program, with each binary in its range and no line overloaded."""
        for variable, bounds in zip(binaries, ranges, strict=True):
            variable.domain, variable.bounds = pyo.Reals, bounds
        cost = _solved(solver, model, name)[0]
        while network.add_overloaded():
            cost = _solved(solver, model, name)[0]
        for variable in binaries:
            variable.domain, variable.bounds = pyo.Binary, (None, None)
        return cost

    if network:  # the relaxation finds most of the lines, in a fraction of the time
        within_lines(network, [(0, 1)] * len(binaries))
    while True:
        cost, bound = _solved(solver, model, name)
        bound = bound if binaries else cost
        if network is None or not network.add_overloaded():
            return _gap(cost, bound)
        # More limits leave the bound valid, so this schedule may still be close enough.
        cost = within_lines(network, [(round(v.value), round(v.value)) for v in binaries])
        if _gap(cost, bound) <= OPTIONS["mip_rel_gap"]:
            return _gap(cost, bound)
        solver.config.warmstart = True


def _gap(cost: float, bound: float) -> float:
    return max(cost - bound, 0.0) / max(abs(cost), 1e-9)


def _solved(solver: Any, model: pyo.ConcreteModel, name: str) -> tuple[float, float]:
    """The best cost found, and a bound below it."""
    result = solver.solve(model)
    is_at_limit = result.termination_condition == TerminationCondition.maxIterations
    limit = f"the limit of {OPTIONS['mip_max_nodes']:,} branch-and-bound nodes"
    if (cost := result.best_feasible_objective) is None:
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
    bound = result.best_objective_bound
    if is_at_limit:
        gap = _gap(cost, bound)
        log.warning(f"The commitment of {name} stopped at {limit}, with a gap of {gap:.1%}.")
    return cost, bound


def _kept(model: pyo.ConcreteModel, units: int) -> tuple[Any, Any]:
    on, output_mw = np.ones((KEPT_HOURS, units), bool), np.zeros((KEPT_HOURS, units))
    for t in range(KEPT_HOURS):
        for g, unit in model.unit.items():
            on[t, g] = unit.on[t].value > 0.5
            output_mw[t, g] = pyo.value(unit.output_mw[t]) * on[t, g]
        for g in model.free:
            output_mw[t, g] = model.free_mw[t, g].value
    return on, output_mw


def _after(state: State, on: Any, output_mw: Any) -> State:
    """A unit that has not changed since an unknown start has been so for long enough."""
    hours = (on[::-1] == on[-1]).cumprod(axis=0).sum(axis=0)
    before = np.where(state.hours, state.hours * (state.on == on[-1]), 10**6)
    return State(on[-1], hours + (hours == KEPT_HOURS) * before, output_mw[-1])
