"""Keeping a bus's unserved load and excess out of the LP until its price shows that they help.

With only some buses, the LP might have no solution, and so no prices. Each balance and flow limit
therefore gets relief: a slack that costs far more than any recourse, and must end up unused.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.core.expr import identify_variables

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.grid import TOLERANCE_MW, Grid
from scenario_dispatch.data.system import System
from scenario_dispatch.dispatch.solvers.compiled import compile_model
from scenario_dispatch.dispatch.solvers.warm import WarmSolver

FEWEST_BUSES = 16  # to enter at once, since each entry compiles the model again
RELIEVED = ("balance", "flow_limit")  # the constraints of each scenario that get relief
DIRECTIONS = {"raised": 1, "lowered": -1}


def add_relief(model: pyo.ConcreteModel, per_mwh: float) -> None:
    """Add variables such as `balance_raised_mw`, with the same index as their constraint."""
    slacks: list[Any] = []
    for block in model.scenario.values():
        for direction, sign in DIRECTIONS.items():
            for name in RELIEVED:
                constraint = block.component(name)
                slack_mw = pyo.Var(constraint.index_set(), within=pyo.NonNegativeReals)
                block.add_component(f"{name}_{direction}_mw", slack_mw)
                for index, row in constraint.items():
                    row.set_value((row.lower, row.body + sign * slack_mw[index], row.upper))
                slacks += slack_mw.values()
    model.objective.expr += per_mwh * pyo.quicksum(slacks)


@dataclass(frozen=True)
class Pricing:
    unserved_per_mwh: Floats  # (buses,)
    excess_per_mwh: Floats

    @classmethod
    def of(cls, model: pyo.ConcreteModel) -> "Pricing | None":
        """Read the costs from the model of one scenario with every bus.

        Return None if the model has other rules or costs for unserved load or excess than the
        paper's. A bus's price would then not show whether its recourse helps.
        """
        if not _has_plain_recourse(model):
            return None
        compiled = compile_model(model)
        unserved, excess = compiled.recourse["unserved_mw"][0], compiled.recourse["excess_mw"][0]
        if compiled.base_cost[unserved].any() or compiled.base_cost[excess].any():
            return None
        cost_per_mwh = compiled.scenario_cost.toarray()[:, 0]
        return cls(cost_per_mwh[unserved], cost_per_mwh[excess])

    @property
    def relief_per_mwh(self) -> float:
        return 100 * float(max(self.unserved_per_mwh.max(), self.excess_per_mwh.max(), 100))

    def first_buses(self, system: System) -> Ints:
        """Start with the largest loads."""
        return np.argsort(-system.buses.nominal_mw, kind="stable")[:FEWEST_BUSES]

    def helpful_buses(
        self, solver: WarmSolver, grid: Grid, lines: list[int], weights: Floats
    ) -> set[int]:
        """Return the buses whose recourse would save most, with larger loads first among equals."""
        price = self._dual(solver, "balance")[..., grid.island]  # (scenarios, copies, buses)
        if lines:
            shift_factors = np.array([grid.flows.ptdf(k) for k in lines])
            price += self._dual(solver, "flow_limit") @ shift_factors
        sheddable_mw = solver.values[solver.model.places["sheddable_mw"]].T
        weight = weights[:, None, None]
        by_shedding = (price - weight * self.unserved_per_mwh) * (sheddable_mw > 0)
        by_excess = -price - weight * self.excess_per_mwh
        gain = np.maximum(by_shedding, by_excess).max(axis=(0, 1))
        gain[grid.recourse_buses] = 0.0
        helpful = np.flatnonzero(gain > 1e-6 + 1e-13 * self.relief_per_mwh)
        if helpful.size:
            order = np.lexsort((-sheddable_mw.max(axis=0)[helpful], -gain[helpful].round(3)))
            count = max(FEWEST_BUSES, len(grid.recourse_buses) // 2)
            return set(helpful[order[:count]].tolist())
        # If relief is still used, only the whole model can say whether there is a solution.
        return set(range(len(gain))) if _uses_relief(solver) else set()

    def _dual(self, solver: WarmSolver, constraint: str) -> Floats:
        """Return (scenarios, copies, rows). A slack's reduced cost is its price less that dual."""
        columns = solver.model.places[f"{constraint}_raised_mw"]
        return self.relief_per_mwh - solver.reduced_cost(columns).swapaxes(1, 2)


def _has_plain_recourse(model: pyo.ConcreteModel) -> bool:
    """Say whether unserved load and excess appear only in the constraints that prices allow for."""
    block = model.scenario[0]
    recourse = [*block.unserved_mw.values(), *block.excess_mw.values()]
    if any(variable.fixed or variable.bounds != (0, None) for variable in recourse):
        return False
    recourse_ids = set(map(id, recourse))
    allowed_ids = {id(block.component(name)) for name in (*RELIEVED, "shed_limit")}
    for row in model.component_data_objects(pyo.Constraint, active=True):
        is_allowed = id(row.parent_component()) in allowed_ids
        if not is_allowed and recourse_ids.intersection(map(id, identify_variables(row.expr))):
            return False
    return True


def _uses_relief(solver: WarmSolver) -> bool:
    names = [f"{name}_{direction}_mw" for name in RELIEVED for direction in DIRECTIONS]
    return any((solver.values[solver.model.places[name]] > TOLERANCE_MW).any() for name in names)
