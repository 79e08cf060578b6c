"""Solves one day's commitment."""

from dataclasses import dataclass

import numpy as np
import pyomo.core as pyo

from scenario_dispatch.commitment.mip import Mip, Solution
from scenario_dispatch.commitment.model import build_commitment
from scenario_dispatch.commitment.network import LineLimits
from scenario_dispatch.commitment.problem import Day, Problem
from scenario_dispatch.common.arrays import Bools, Floats


@dataclass(frozen=True)
class DayPlan:
    """Each array has a row for each hour of the horizon. Output is that of the median path."""

    on: Bools  # (hours, units)
    output_mw: Floats  # (hours, units)
    wind_mw: Floats  # (hours,)
    charge_mwh: Floats  # (hours, batteries)
    worth_per_mwh: Floats  # (hours, batteries) of stored energy
    battery_mw: Floats  # (hours,)
    cost: Floats  # (hours,) expected
    objective: float
    gap_dollars: float  # by how much the objective may exceed its optimum


def solve_day(problem: Problem, day: Day, gap: float, name: str) -> DayPlan:
    model = build_commitment(problem, day)
    mip = Mip(model, gap, name)
    if problem.grid.rating_mw.size:
        solution, bound = _within_lines(mip, LineLimits(model, mip, problem.grid), gap)
    else:
        best = mip.solve()
        solution, bound = mip.solve_linear(like=best), best.bound
    mip.load(solution)

    hours, units = day.paths.hours, problem.system.units
    median, batteries = model.path[day.paths.median], model.batteries
    on = np.ones((hours, len(units.name)), bool)
    output_mw = units.by_unit(day.free.by_segment(_values(median.free_mw, hours)))
    for g in problem.slow_units:
        on[:, g] = _values(model.unit[g].on, hours)[:, 0] > 0.5
        by_part_mw = _values(model.unit[g].fixed_mw, hours), _values(median.unit[g].above_mw, hours)
        output_mw[:, [g]] = sum(by_part_mw)
    return DayPlan(
        on=on,
        output_mw=output_mw,
        wind_mw=_values(median.wind_mw, hours).sum(axis=1),
        charge_mwh=_values(batteries.charge_mwh, hours),
        worth_per_mwh=-mip.duals(batteries.storing.values()).reshape(hours, -1),
        battery_mw=_values(batteries.output_mw, hours).sum(axis=1),
        cost=_values(model.cost, hours)[:, 0],
        objective=solution.cost,
        gap_dollars=max(solution.cost - bound, 0.0),
    )


def _within_lines(mip: Mip, lines: LineLimits, gap: float) -> tuple[Solution, float]:
    """Return the LP's solution for the best schedule that was found, and the bound."""
    lines.solve_linear()  # the relaxation finds most of the limits, in a fraction of the time
    solution = None
    while True:
        best = mip.solve(start=solution)
        was_overloaded = lines.add_overloaded(best)
        # The bound is still valid with more limits. So the same units, dispatched again within
        # those limits, may be close enough to it.
        solution = lines.solve_linear(like=best)
        if not was_overloaded or solution.cost - best.bound <= gap * abs(solution.cost):
            return solution, best.bound


def _values(component: pyo.Component, hours: int) -> Floats:
    """(hours, entries) of a variable or an expression whose first index is the hour."""
    return np.array([pyo.value(one) for one in component.values()], float).reshape(hours, -1)
