"""One day's two-stage unit commitment. It is hourly, and its costs are the dispatch's, in dollars.

The first stage is the slow units' states and the batteries' plan. The second, on each path, is the
units' output, spill and unserved load. The copper plate is a grid of one bus, and `network.py` adds
the limits of the lines.
"""

from typing import Any

import numpy as np
import pyomo.core as pyo

from scenario_dispatch.commitment import battery_model, unit_model
from scenario_dispatch.commitment.problem import Day, Problem
from scenario_dispatch.common.sums import dot

# The cost of a missing MW of margin, as a share of the loss-of-load cost. Margin is lost first.
MARGIN_PENALTY = 0.5


def build_commitment(problem: Problem, day: Day) -> pyo.ConcreteModel:
    paths, slow_units = day.paths, problem.slow_units
    hours = range(paths.hours)
    m = pyo.ConcreteModel()
    m.unit = pyo.Block(list(slow_units))
    for g, unit in slow_units.items():
        unit_model.add_states(m.unit[g], hours, unit, day.states[g])
    m.batteries = pyo.Block()
    battery_model.add_plan(m.batteries, hours, problem.batteries, day.charge_mwh)

    m.path = pyo.Block(range(len(paths.weights)))
    for s in m.path:
        _add_path(m, s, problem, day)

    median = m.path[paths.median]
    m.missing_mw = pyo.Var(hours, bounds=(0, None))  # of the spinning margin

    def margin(m: Any, t: int) -> Any:
        spinning_mw = sum(b.spinning_mw[t] for b in median.unit.values())
        needed_mw = problem.spinning_margin * paths.load_mw[paths.median, t].sum()
        return spinning_mw + m.missing_mw[t] >= needed_mw

    def cost(m: Any, t: int) -> Any:
        expected = sum(weight * m.path[s].cost[t] for s, weight in enumerate(paths.weights))
        return sum(b.cost[t] for b in m.unit.values()) + m.batteries.cost[t] + expected

    m.margin = pyo.Constraint(hours, rule=margin)
    m.cost = pyo.Expression(hours, rule=cost)
    # The penalty has its path's weight. Otherwise that path would shed load to keep the margin.
    missing_per_mwh = MARGIN_PENALTY * problem.costs.loss_of_load * paths.weights[paths.median]
    credit = sum(unit.end_credit * m.unit[g].on[hours[-1]] for g, unit in slow_units.items())
    m.objective = pyo.Objective(
        expr=sum(m.cost.values()) + missing_per_mwh * sum(m.missing_mw.values()) - credit
    )
    return m


def _add_path(m: Any, s: int, problem: Problem, day: Day) -> None:
    b, system, costs, free = m.path[s], problem.system, problem.costs, day.free
    load_mw, available_mw = day.paths.load_mw[s], day.paths.available_mw[s]
    hours, links = range(len(load_mw)), system.links
    buses, plants = range(load_mw.shape[1]), range(available_mw.shape[1])
    steps = range(len(free.bus))
    lower_mw, upper_mw = free.limits_mw()
    above_mean_per_mwh = system.plant_costs.above_mean(system.plants)

    b.unit = pyo.Block(list(problem.slow_units))
    for g, unit in problem.slow_units.items():
        spins = s == day.paths.median
        unit_model.add_output(b.unit[g], m.unit[g], hours, unit, day.states[g], spins)
    b.free_mw = pyo.Var(hours, steps, bounds=lambda b, t, k: (lower_mw[t, k], upper_mw[t, k]))
    b.wind_mw = pyo.Var(hours, plants, bounds=lambda b, t, w: (0, available_mw[t, w]))
    b.unserved_mw = pyo.Var(hours, buses, bounds=lambda b, t, q: (0, max(load_mw[t, q], 0)))
    b.excess_mw = pyo.Var(hours, buses, bounds=(0, None))
    b.link_mw = pyo.Var(
        hours,
        range(len(links.name)),
        bounds=lambda b, t, k: (links.least_mw[k], links.rating_mw[k]),
    )

    injection_mw = [_injections_mw(m, s, t, problem, day) for t in hours]
    b.injection_mw = pyo.Expression(hours, buses, rule=lambda b, t, q: injection_mw[t][q])

    def balance(b: Any, t: int, island: int) -> Any:
        return sum(b.injection_mw[t, q] for q in np.flatnonzero(problem.grid.island == island)) == 0

    def cost(b: Any, t: int) -> Any:
        wind_mw = sum(b.wind_mw[t, w] for w in plants)
        return (
            sum(unit.cost[t] for unit in b.unit.values())
            + sum(free.cost_per_mwh[k] * b.free_mw[t, k] for k in steps)
            + costs.wind * wind_mw
            + dot(above_mean_per_mwh, (b.wind_mw[t, w] for w in plants))
            + dot(links.cost_per_mwh, (b.link_mw[t, k] for k in range(len(links.name))))
            + costs.spill * (available_mw[t].sum() - wind_mw)
            + costs.loss_of_load * sum(b.unserved_mw[t, q] for q in buses)
            + costs.excess * sum(b.excess_mw[t, q] for q in buses)
        )

    b.balance = pyo.Constraint(hours, range(problem.grid.islands), rule=balance)
    b.cost = pyo.Expression(hours, rule=cost)


def _injections_mw(m: Any, s: int, t: int, problem: Problem, day: Day) -> list[Any]:
    """What each bus gives to the AC lines in hour t of path s."""
    b, system = m.path[s], problem.system
    injection_mw = [
        b.unserved_mw[t, q] - b.excess_mw[t, q] - load_mw
        for q, load_mw in enumerate(day.paths.load_mw[s, t].tolist())
    ]
    for g, unit in problem.slow_units.items():
        injection_mw[unit.bus] += m.unit[g].fixed_mw[t] + b.unit[g].above_mw[t]
    for k, q in enumerate(day.free.bus):
        injection_mw[q] += b.free_mw[t, k]
    for w, q in enumerate(system.plants.bus):
        injection_mw[q] += b.wind_mw[t, w]
    for i, q in enumerate(problem.batteries.bus):
        injection_mw[q] += m.batteries.output_mw[t, i]
    links = system.links
    for k, (from_bus, to_bus) in enumerate(zip(links.from_bus, links.to_bus, strict=True)):
        injection_mw[from_bus] -= b.link_mw[t, k]
        injection_mw[to_bus] += links.efficiency[k] * b.link_mw[t, k]
    return injection_mw
