"""The paper's two-stage dispatch. This is the only statement of the optimisation problem.

Add linear constraints, variables or costs that concern one interval here: the warm solver and the
settlement are both compiled from it. Whatever lies outside `m.scenario` is first stage. A new entry
of `INPUTS`, such as a state of charge, also needs its value in `solvers/inputs.py`. `tail` and IS
aim their scenarios by `merit_order.py`, and do not follow an edit here.
The copper plate is the case of one bus, one wind plant and no lines. Costs are in $/h.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pyomo.core as pyo

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.merit_order import TIE_BREAK_PER_MWH, rank_among_equals
from scenario_dispatch.data.system import Costs, System, Units

# Data that change with each interval. They are variables so that the model compiles once;
# to solve it as it stands, fix them and set `m.weight`.
INPUTS = (
    "load_mw",
    "sheddable_mw",
    "available_mw",
    "extra_load_mw",
    "min_mw",
    "max_mw",
    "previous_mw",
    "ramp_mw",
)
# Sums that keep the scenarios' rows short. They follow from the decisions.
TOTALS = ("surplus_mw", "scheduled_flow_mw")


@lru_cache(maxsize=1)
def injections(grid: Grid) -> dict[str, Any]:
    """Each variable that puts power on the buses, of either stage, with its (entries, buses) map.

    The balance, the flow limits and the reported flows are all made from this.
    """
    return {
        "dispatch_mw": grid.units,
        "load_mw": -grid.buses,
        "wind_mw": grid.plants,
        "further_mw": -grid.areas,
        "deployed_mw": grid.units,
        "forward_mw": grid.links,
        "backward_mw": -grid.links,
        "unserved_mw": grid.recourse,
        "excess_mw": -grid.recourse,
    }


def build_model(
    system: System, grid: Grid, costs: Costs, scenarios: int, lines: Sequence[int] = ()
) -> pyo.ConcreteModel:
    """The model with the flow limits of `lines`. The solver adds a line once it overloads."""
    m = pyo.ConcreteModel()
    m.units = pyo.Set(initialize=system.units.name.tolist())
    # Of cost curves, after each unit's first segment. The paper's linear costs have none.
    m.segments = pyo.Set(initialize=range(len(system.units.extra_segments.unit)))
    m.plants = pyo.Set(initialize=system.plants.name.tolist())
    m.buses = pyo.Set(initialize=system.buses.name.tolist())
    # All of them, except on a large grid, where the solver adds a bus once its recourse helps.
    m.recourse_buses = pyo.Set(initialize=system.buses.name[grid.recourse_buses].tolist())
    m.areas = pyo.Set(initialize=range(len(system.load_error_share)))  # none if the load is known
    m.links = pyo.Set(initialize=system.links.name.tolist())
    m.lines = pyo.Set(initialize=list(lines))
    m.islands = pyo.Set(initialize=range(grid.island.max() + 1))
    m.scenarios = pyo.Set(initialize=range(scenarios))

    m.load_mw = pyo.Var(m.buses)  # its forecast, if it is uncertain
    m.sheddable_mw = pyo.Var(m.buses)  # the load, where it is positive
    m.available_mw = pyo.Var(m.scenarios, m.plants)  # forecast + error, of wind and solar
    m.extra_load_mw = pyo.Var(m.scenarios, m.areas)  # above the forecast
    m.min_mw = pyo.Var(m.units)
    m.max_mw = pyo.Var(m.units)
    m.previous_mw = pyo.Var(m.units)
    m.ramp_mw = pyo.Var(m.units)
    m.weight = pyo.Param(m.scenarios, mutable=True, initialize=0.0)

    _first_stage(m, system, grid, costs)
    m.scenario = pyo.Block(m.scenarios)
    for s in m.scenarios:
        _second_stage(m, s, system, grid, costs)

    m.tie_break = pyo.Expression(expr=_tie_break(m, system, costs))
    m.objective = pyo.Objective(
        expr=m.first_stage_cost
        + sum(m.weight[s] * m.scenario[s].cost for s in m.scenarios)
        + m.tie_break
    )
    return m


def _first_stage(m: pyo.ConcreteModel, system: System, grid: Grid, costs: Costs) -> None:
    m.dispatch_mw = x = pyo.Var(m.units)
    width_mw = system.units.extra_segments.width_mw.tolist()
    m.segment_mw = pyo.Var(m.segments, bounds=lambda m, k: (0, width_mw[k]))
    m.curve = _on_curves(system.units, x, m.segment_mw)
    m.first_stage_cost = pyo.Expression(expr=_fuel(system.units, x, m.segment_mw))
    top = dict(x.items())  # the most that a unit may be asked for

    if costs.reserve is not None:
        reach_mw = system.units.ramp_mw_per_minute * system.load.interval_minutes
        reach = dict(zip(m.units, np.minimum(reach_mw, system.units.max_mw).tolist(), strict=True))
        m.reserve_mw = r = pyo.Var(m.units, bounds=lambda m, g: (0, reach[g]))
        m.first_stage_cost += costs.reserve * sum(r.values())
        top = {g: x[g] + r[g] for g in m.units}

    m.above_minimum = pyo.Constraint(m.units, rule=lambda m, g: x[g] >= m.min_mw[g])
    m.below_maximum = pyo.Constraint(m.units, rule=lambda m, g: top[g] <= m.max_mw[g])
    m.ramp_up = pyo.Constraint(m.units, rule=lambda m, g: top[g] - m.previous_mw[g] <= m.ramp_mw[g])
    m.ramp_down = pyo.Constraint(m.units, rule=lambda m, g: m.previous_mw[g] - x[g] <= m.ramp_mw[g])

    m.surplus_mw = pyo.Var(m.islands)
    m.surplus = pyo.Constraint(
        m.islands, rule=lambda m, i: m.surplus_mw[i] == _injected(m, grid, 1.0 * (grid.island == i))
    )
    m.scheduled_flow_mw = pyo.Var(m.lines)
    m.scheduled_flow = pyo.Constraint(
        m.lines, rule=lambda m, k: m.scheduled_flow_mw[k] == _injected(m, grid, grid.flows.ptdf(k))
    )


def _tie_break(m: pyo.ConcreteModel, system: System, costs: Costs) -> Any:
    """Wind goes before free units, equal units load in the order of their file, and links and
    reserves stay idle unless needed. Reported costs leave this term out.
    """
    rank = rank_among_equals(system.units.cost_per_mwh)
    link_use = sum(b.forward_mw[k] + b.backward_mw[k] for b in m.scenario.values() for k in m.links)
    use = _dot(rank, m.dispatch_mw.values()) + link_use
    if costs.reserve is not None:
        deployed = sum(sum(b.deployed_mw.values()) for b in m.scenario.values())
        # Weighted unlike output, or equal units could swap the one for the other.
        use += _dot(1 + rank / 2, m.reserve_mw.values()) + deployed / len(m.scenarios)
    return TIE_BREAK_PER_MWH * use


def _second_stage(m: pyo.ConcreteModel, s: int, system: System, grid: Grid, costs: Costs) -> None:
    b = m.scenario[s]
    b.wind_mw = pyo.Var(m.plants, within=pyo.NonNegativeReals)
    b.unserved_mw = pyo.Var(m.recourse_buses, within=pyo.NonNegativeReals)
    b.excess_mw = pyo.Var(m.recourse_buses, within=pyo.NonNegativeReals)
    b.wind_limit = pyo.Constraint(m.plants, rule=lambda b, w: b.wind_mw[w] <= m.available_mw[s, w])

    # The extra load again, as this scenario's own injection. Two bounds make it no row of the LP.
    extra_mw = [m.extra_load_mw[s, a] for a in m.areas]
    b.further_mw = pyo.Var(m.areas)
    b.no_less = pyo.Constraint(m.areas, rule=lambda b, a: b.further_mw[a] >= extra_mw[a])
    b.no_more = pyo.Constraint(m.areas, rule=lambda b, a: b.further_mw[a] <= extra_mw[a])
    shares = np.maximum(grid.areas.toarray(), 0) * (system.buses.shunt_mw >= 0)
    share = dict(zip(m.buses, shares.T, strict=True))
    b.shed_limit = pyo.Constraint(
        m.recourse_buses,
        rule=lambda b, q: b.unserved_mw[q] <= m.sheddable_mw[q] + _dot(share[q], extra_mw),
    )

    deployment_cost = 0.0
    if costs.reserve is not None:
        b.deployed_mw = d = pyo.Var(m.units, within=pyo.NonNegativeReals)
        b.reserve_limit = pyo.Constraint(m.units, rule=lambda b, g: d[g] <= m.reserve_mw[g])
        b.deployed_segment_mw = pyo.Var(m.segments, within=pyo.NonNegativeReals)
        used = {k: m.segment_mw[k] + b.deployed_segment_mw[k] for k in m.segments}
        b.segment_limit = pyo.Constraint(
            m.segments, rule=lambda b, k: used[k] <= m.segment_mw[k].ub
        )
        b.deployed_curve = _on_curves(
            system.units, {g: m.dispatch_mw[g] + d[g] for g in m.units}, used
        )
        deployment_cost = _fuel(system.units, d, b.deployed_segment_mw)

    # A link follows the wind. Set beforehand, it could draw more than a wind farm behind it has.
    least_mw = dict(zip(m.links, system.links.least_mw.tolist(), strict=True))
    most_mw = dict(zip(m.links, system.links.rating_mw.tolist(), strict=True))
    b.forward_mw = pyo.Var(m.links, bounds=lambda b, k: (max(least_mw[k], 0), max(most_mw[k], 0)))
    b.backward_mw = pyo.Var(
        m.links, bounds=lambda b, k: (max(-most_mw[k], 0), max(-least_mw[k], 0))
    )

    def flow_limit(b: pyo.Block, k: int) -> Any:
        flow_mw = m.scheduled_flow_mw[k] + _injected(b, grid, grid.flows.ptdf(k))
        flow_mw += grid.flows.loop_mw[k].item()
        return pyo.inequality(-grid.rating_mw[k].item(), flow_mw, grid.rating_mw[k].item())

    b.balance = pyo.Constraint(
        m.islands,
        rule=lambda b, i: m.surplus_mw[i] + _injected(b, grid, 1.0 * (grid.island == i)) == 0,
    )
    b.flow_limit = pyo.Constraint(m.lines, rule=flow_limit)

    spill_mw = sum(m.available_mw[s, w] - b.wind_mw[w] for w in m.plants)
    b.cost = pyo.Expression(
        expr=costs.wind * sum(b.wind_mw.values())
        + costs.spill * spill_mw
        + deployment_cost
        + costs.loss_of_load * sum(b.unserved_mw.values())
        + costs.excess * sum(b.excess_mw.values())
    )


def _fuel(units: Units, output_mw: Any, segment_mw: Any) -> Any:
    return _dot(units.cost_per_mwh, output_mw.values()) + _dot(
        units.surcharge_per_mwh, segment_mw.values()
    )


def _on_curves(units: Units, output_mw: Any, segment_mw: Any) -> pyo.Constraint:
    """Output beyond a unit's first segment is made up of its further ones."""
    segments = units.extra_segments

    def rule(_: Any, first: int) -> Any:
        unit = segments.unit[first]
        beyond_mw = sum(segment_mw[k] for k in np.flatnonzero(segments.unit == unit).tolist())
        return output_mw[units.name[unit]] - beyond_mw <= segments.start_mw[first].item()

    return pyo.Constraint(segments.firsts.tolist(), rule=rule)


def _injected(stage: Any, grid: Grid, share: Floats) -> Any:
    """The net injection of one stage's variables, with each bus counted by its `share`."""
    return sum(
        _dot(at_buses @ share, stage.component(name).values())
        for name, at_buses in injections(grid).items()
        if stage.component(name) is not None
    )


def _dot(coefficients: Floats, terms: Iterable[Any]) -> Any:
    return pyo.quicksum(c * term for c, term in zip(coefficients.tolist(), terms, strict=True) if c)
