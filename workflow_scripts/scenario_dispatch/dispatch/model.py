"""The paper's two-stage dispatch. Costs are in $/h.

The warm solver and the settlement are both compiled from this model. Whatever lies outside
`m.scenario` is first stage. The copper plate is the case of one bus, one wind plant and no lines.
To add variables, constraints or costs, write a file in `extensions/`.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import pyomo.core as pyo

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.sums import dot
from scenario_dispatch.data.balancing import Balancing
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.merit_order import TIE_BREAK_PER_MWH, rank_among_equals
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.dispatch.algebra import model_input, model_total
from scenario_dispatch.dispatch.extension import Extension, Terms
from scenario_dispatch.dispatch.extensions import extensions_for


def injections(grid: Grid, extensions: Sequence[Extension]) -> dict[str, Any]:
    """Name each variable that puts power on the buses, with its (entries, buses) matrix.

    The balance, the flow limits and the reported flows are all made from this.
    """
    found = {
        "dispatch_mw": grid.units,
        "load_mw": -grid.buses,
        "wind_mw": grid.plants,
        "unserved_mw": grid.recourse,
        "excess_mw": -grid.recourse,
    }
    for extension in extensions:
        found |= extension.injections(grid)
    return found


def build_model(
    system: System,
    grid: Grid,
    costs: Costs,
    scenarios: int,
    lines: Sequence[int] = (),
    balancing: Balancing | None = None,
) -> pyo.ConcreteModel:
    """Build the model with the flow limits of `lines`. The solver adds a line once it overloads."""
    m = pyo.ConcreteModel()
    m.units = pyo.Set(initialize=system.units.name.tolist())
    m.plants = pyo.Set(initialize=system.plants.name.tolist())
    m.buses = pyo.Set(initialize=system.buses.name.tolist())
    # All buses, except on a large grid, where the solver adds a bus once its recourse helps.
    m.recourse_buses = pyo.Set(initialize=system.buses.name[grid.recourse_buses].tolist())
    m.lines = pyo.Set(initialize=list(lines))
    m.islands = pyo.Set(initialize=range(grid.islands))
    m.scenarios = pyo.Set(initialize=range(scenarios))

    m.load_mw = model_input(m.buses)  # its forecast, if it is uncertain
    m.sheddable_mw = model_input(m.buses)  # the load, where it is positive
    m.available_mw = model_input(m.scenarios, m.plants)  # forecast + error, of wind and solar
    m.min_mw = model_input(m.units)
    m.max_mw = model_input(m.units)
    m.previous_mw = model_input(m.units)
    m.ramp_mw = model_input(m.units)
    m.weight = pyo.Param(m.scenarios, mutable=True, initialize=0.0)

    extensions = extensions_for(system, costs, balancing)
    injecting = injections(grid, extensions)
    added = _add_first_stage(m, system, grid, extensions, injecting)
    m.scenario = pyo.Block(m.scenarios)
    for s in m.scenarios:
        added += _add_second_stage(m, s, costs, grid, extensions, injecting)

    # Among equal optima, wind goes before free units, and equal units load in the order of their
    # file. Reported costs leave this term out.
    ranked_mw = dot(rank_among_equals(system.units.cost_per_mwh), m.dispatch_mw.values())
    m.tie_break = pyo.Expression(
        expr=TIE_BREAK_PER_MWH * (ranked_mw + sum(terms.tie_break_mw for terms in added))
    )
    expected = sum(m.weight[s] * (m.scenario[s].cost + m.scenario[s].bid) for s in m.scenarios)
    m.objective = pyo.Objective(expr=m.first_stage_cost + expected + m.tie_break)
    return m


def _add_first_stage(
    m: Any,
    system: System,
    grid: Grid,
    extensions: Sequence[Extension],
    injecting: Mapping[str, Any],
) -> list[Terms]:
    m.dispatch_mw = x = pyo.Var(m.units)
    added = [extension.add_first_stage(m) for extension in extensions]

    m.first_stage_cost = pyo.Expression(
        expr=dot(system.units.cost_per_mwh, x.values())
        + sum(terms.cost_per_hour for terms in added)
    )

    # The most that each unit may be asked for.
    top = {g: x[g] + sum(terms.headroom_mw.get(g, 0) for terms in added) for g in m.units}
    m.above_minimum = pyo.Constraint(m.units, rule=lambda m, g: x[g] >= m.min_mw[g])
    m.below_maximum = pyo.Constraint(m.units, rule=lambda m, g: top[g] <= m.max_mw[g])
    m.ramp_up = pyo.Constraint(m.units, rule=lambda m, g: top[g] - m.previous_mw[g] <= m.ramp_mw[g])
    m.ramp_down = pyo.Constraint(m.units, rule=lambda m, g: m.previous_mw[g] - x[g] <= m.ramp_mw[g])

    # The first stage's part of each balance and each flow. They keep the scenarios' rows short.
    m.surplus_mw = model_total(m.islands)
    m.surplus = pyo.Constraint(
        m.islands, rule=lambda m, i: m.surplus_mw[i] == _injected(m, injecting, grid.in_island(i))
    )
    m.scheduled_flow_mw = model_total(m.lines)
    m.scheduled_flow = pyo.Constraint(
        m.lines,
        rule=lambda m, k: m.scheduled_flow_mw[k] == _injected(m, injecting, grid.flows.ptdf(k)),
    )
    return added


def _add_second_stage(
    m: Any,
    s: int,
    costs: Costs,
    grid: Grid,
    extensions: Sequence[Extension],
    injecting: Mapping[str, Any],
) -> list[Terms]:
    b = m.scenario[s]
    b.wind_mw = pyo.Var(m.plants, within=pyo.NonNegativeReals)
    b.unserved_mw = pyo.Var(m.recourse_buses, within=pyo.NonNegativeReals)
    b.excess_mw = pyo.Var(m.recourse_buses, within=pyo.NonNegativeReals)
    added = [extension.add_second_stage(m, s) for extension in extensions]

    def wind_limit(b: Any, w: str) -> Any:
        return b.wind_mw[w] <= m.available_mw[s, w]

    def shed_limit(b: Any, q: str) -> Any:
        more_mw = sum(terms.sheddable_mw.get(q, 0) for terms in added)
        return b.unserved_mw[q] <= m.sheddable_mw[q] + more_mw

    def balance(b: Any, i: int) -> Any:
        return m.surplus_mw[i] + _injected(b, injecting, grid.in_island(i)) == 0

    def flow_limit(b: Any, k: int) -> Any:
        flow_mw = m.scheduled_flow_mw[k] + _injected(b, injecting, grid.flows.ptdf(k))
        flow_mw += grid.flows.loop_mw[k].item()
        rating_mw = grid.rating_mw[k].item()
        return pyo.inequality(-rating_mw, flow_mw, rating_mw)

    b.wind_limit = pyo.Constraint(m.plants, rule=wind_limit)
    b.shed_limit = pyo.Constraint(m.recourse_buses, rule=shed_limit)
    b.balance = pyo.Constraint(m.islands, rule=balance)
    b.flow_limit = pyo.Constraint(m.lines, rule=flow_limit)

    spill_mw = sum(m.available_mw[s, w] - b.wind_mw[w] for w in m.plants)
    b.cost = pyo.Expression(
        expr=costs.wind * sum(b.wind_mw.values())
        + costs.spill * spill_mw
        + costs.loss_of_load * sum(b.unserved_mw.values())
        + costs.excess * sum(b.excess_mw.values())
        + sum(terms.cost_per_hour for terms in added)
    )
    b.bid = pyo.Expression(expr=sum(terms.bid_per_hour for terms in added))
    return added


def _injected(stage: Any, injecting: Mapping[str, Any], share: Floats) -> Any:
    """Sum the injections of one stage's variables, with each bus weighted by its `share`."""
    return sum(
        dot(at_buses @ share, stage.component(name).values())
        for name, at_buses in injecting.items()
        if stage.component(name) is not None
    )
