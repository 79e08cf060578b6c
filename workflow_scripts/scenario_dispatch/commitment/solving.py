"""Committing a window, a day at a time."""

import logging
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.contrib.appsi.base import TerminationCondition
from pyomo.contrib.appsi.solvers import Highs

from scenario_dispatch.commitment.model import Day, State, build_commitment
from scenario_dispatch.commitment.outlook import Outlook, ahead_of, hourly
from scenario_dispatch.commitment.schedule import Schedule
from scenario_dispatch.dispatch.solvers.options import highs_with
from scenario_dispatch.errors import SolverError
from scenario_dispatch.progress import progress
from scenario_dispatch.series import day_of
from scenario_dispatch.system import Costs, System

log = logging.getLogger(__name__)
HORIZON_HOURS, KEPT_HOURS = 36, 24
GAP = 0.005
# No time limit: the schedule must not depend on how busy the machine is.
OPTIONS = {"mip_rel_gap": GAP, "mip_max_nodes": 2000, "threads": 1, "random_seed": 0}


def commit(system: System, outlook: Outlook, costs: Costs, first_day: str, days: int) -> Schedule:
    state, hours, totals = None, [], []
    for date in progress(day_of(first_day) + np.arange(days), f"commitment {first_day}"):
        day = day_seen(system, outlook, date)
        model = build_commitment(system.units, outlook.fleet, costs, day, state)
        gap = solve(model, str(date))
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
    return Day(load_mw[:, 0], wind_mw[:, 0], min_mw, max_mw)


def solve(model: pyo.ConcreteModel, name: str) -> float:
    """Leave the best schedule found in the model, and return its relative gap."""
    highs_with(OPTIONS)  # Pyomo would not notice an option that HiGHS refuses
    solver: Any = Highs()
    solver.highs_options, solver.config.load_solution = dict(OPTIONS), False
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
    bound = result.best_objective_bound if len(model.slow) else cost
    gap = max(cost - bound, 0.0) / max(abs(cost), 1e-9)
    if is_at_limit:
        log.warning(f"The commitment of {name} stopped at {limit}, with a gap of {gap:.1%}.")
    return float(gap)


def _kept(model: pyo.ConcreteModel, units: int) -> tuple[Any, Any]:
    on, output_mw = np.ones((KEPT_HOURS, units), bool), np.zeros((KEPT_HOURS, units))
    for t in range(KEPT_HOURS):
        for g, unit in model.unit.items():
            on[t, g] = unit.on[t].value > 0.5
            output_mw[t, g] = pyo.value(unit.output_mw[t]) * on[t, g]
        for g in model.free:
            output_mw[t, g] = model.free_mw[t, g].value
    return on, output_mw


def _after(state: State | None, on: Any, output_mw: Any) -> State:
    """A unit that has not changed since the window began has been so for long enough."""
    hours = (on[::-1] == on[-1]).cumprod(axis=0).sum(axis=0)
    before = 10**6 if state is None else state.hours * (state.on == on[-1])
    return State(on[-1], hours + (hours == KEPT_HOURS) * before, output_mw[-1])
