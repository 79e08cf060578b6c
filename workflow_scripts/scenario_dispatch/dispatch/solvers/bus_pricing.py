"""Keeping a bus's unserved load and excess out of the LP until its price shows that they help.

With only some buses the LP might have no solution, and so no prices. Each balance and flow limit
therefore gets relief, which is far dearer than any recourse, and must end up unused.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.grid import TOLERANCE_MW, Grid
from scenario_dispatch.data.system import System
from scenario_dispatch.dispatch.solvers.compiled import CompiledModel
from scenario_dispatch.dispatch.solvers.warm import WarmSolver

FEWEST_BUSES = 16  # to enter at once, since each entry compiles the model again


def add_relief(model: pyo.ConcreteModel, per_mwh: float) -> None:
    relief: list[Any] = []
    for block in model.scenario.values():
        rows = [*block.balance.values(), *block.flow_limit.values()]
        block.raised_mw = up = pyo.Var(range(len(rows)), within=pyo.NonNegativeReals)
        block.lowered_mw = down = pyo.Var(range(len(rows)), within=pyo.NonNegativeReals)
        for i, row in enumerate(rows):
            row.set_value((row.lower, row.body + up[i] - down[i], row.upper))
        relief += [*up.values(), *down.values()]
    model.objective.expr += per_mwh * pyo.quicksum(relief)


@dataclass(frozen=True)
class Pricing:
    unserved_per_mwh: Floats  # (buses,)
    excess_per_mwh: Floats

    @classmethod
    def of(cls, whole: CompiledModel, grid: Grid) -> "Pricing | None":
        """From the model of one scenario with every bus and no line.

        None if it does more with that recourse than to bound, balance and pay for it, since the
        price would then not tell the whole story.
        """
        unserved, excess = (whole.recourse[name][0] for name in ("unserved_mw", "excess_mw"))
        places = {*unserved.tolist(), *excess.tolist()}
        rows = sum(any(p in places for p, _ in terms) for terms, _ in whole.inequalities())
        if rows != 3 * len(unserved) + 2 * (grid.island.max() + 1):
            return None
        cost = whole.scenario_cost.toarray()[:, 0]
        return None if whole.base_cost[list(places)].any() else cls(cost[unserved], cost[excess])

    @property
    def relief_per_mwh(self) -> float:
        return 100 * float(max(self.unserved_per_mwh.max(), self.excess_per_mwh.max(), 100))

    def first_buses(self, system: System) -> Ints:
        return np.argsort(-system.buses.nominal_mw, kind="stable")[:FEWEST_BUSES]

    def wanted(self, solver: WarmSolver, grid: Grid, lines: list[int], weights: Floats) -> set[int]:
        """The buses that would gain most, with the larger loads first among equals."""
        places, islands = solver.model.places, grid.island.max() + 1
        # The relief's reduced cost is its price less its row's dual: (scenarios, copies, rows).
        duals = self.relief_per_mwh - solver.reduced_cost(places["raised_mw"]).swapaxes(1, 2)
        price = duals[..., grid.island]
        if lines:
            price += duals[..., islands:] @ np.array([grid.flows.ptdf(k) for k in lines])
        sheddable_mw, weight = solver.values[places["sheddable_mw"]].T, weights[:, None, None]
        by_shedding = (price - weight * self.unserved_per_mwh) * (sheddable_mw > 0)
        gain = np.maximum(by_shedding, -price - weight * self.excess_per_mwh).max(axis=(0, 1))
        gain[grid.recourse_buses] = 0.0
        if (helping := np.flatnonzero(gain > 1e-6 + 1e-13 * self.relief_per_mwh)).size:
            order = np.lexsort((-sheddable_mw.max(axis=0)[helping], -gain[helping].round(3)))
            return set(helping[order[: max(FEWEST_BUSES, len(grid.recourse_buses) // 2)]].tolist())
        relief_mw = max(solver.values[places[name]].max() for name in ("raised_mw", "lowered_mw"))
        return set(range(len(gain)) if relief_mw > TOLERANCE_MW else ())
