"""The balancers' offers in the LP: each step is a variable of the second stage."""

from typing import Any

import pyomo.core as pyo

from scenario_dispatch.common.sums import dot
from scenario_dispatch.data.balancing import OUTPUT, Balancing
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.dispatch.algebra import model_input
from scenario_dispatch.dispatch.extension import Extension, Terms, Values


class BalancingOffers(Extension):
    suits_merit_order = True
    state_follows_settlement = True
    known_to_strategies = (
        OUTPUT,
        "step_lower_mw",
        "step_upper_mw",
        "step_bid_per_mwh",
        "above_step_lower",
        "below_step_upper",
    )

    def __init__(self, system: System, costs: Costs, balancing: Balancing) -> None:
        super().__init__(system, costs)
        self._balancing = balancing

    def is_on(self) -> bool:
        return True

    def add_first_stage(self, m: Any) -> Terms:
        m.steps = pyo.Set(initialize=range(len(self._balancing.bus)))
        m.step_lower_mw = model_input(m.steps)
        m.step_upper_mw = model_input(m.steps)
        m.step_bid_per_mwh = model_input(m.steps)  # its price, less its cost
        return Terms()

    def add_second_stage(self, m: Any, s: int) -> Terms:
        b = m.scenario[s]
        b.balancing_mw = y = pyo.Var(m.steps)
        b.above_step_lower = pyo.Constraint(m.steps, rule=lambda b, k: y[k] >= m.step_lower_mw[k])
        b.below_step_upper = pyo.Constraint(m.steps, rule=lambda b, k: y[k] <= m.step_upper_mw[k])
        return Terms(
            cost_per_hour=dot(self._balancing.cost_per_mwh, y.values()),
            bid_per_hour=sum(m.step_bid_per_mwh[k] * y[k] for k in m.steps),
        )

    def injections(self, grid: Grid) -> dict[str, Any]:
        return {OUTPUT: grid.buses[self._balancing.bus]}

    def first_state(self) -> Values:
        return self._balancing.first_state()

    def next_state(self, values: Values) -> Values:
        return self._balancing.next_state(values)

    def columns(self, settled: Values) -> Values:
        return self._balancing.columns(settled)
