"""One system's dispatch and settlement, with line limits added as they come to bind."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pyomo.core as pyo
from scipy import sparse

from scenario_dispatch.arrays import Floats, Ints
from scenario_dispatch.dispatch.compiled import CompiledModel, compile_model
from scenario_dispatch.dispatch.grid import Grid
from scenario_dispatch.dispatch.model import INPUTS, TOTALS, build_model, injections
from scenario_dispatch.dispatch.sifting import solver_for
from scenario_dispatch.dispatch.warm import WarmSolver
from scenario_dispatch.system import Costs, System


class Problem:
    """The compiled forms of one system and costs. Runs may share it: it holds no solver state."""

    def __init__(self, system: System, costs: Costs) -> None:
        self.system, self.costs, self.grid = system, costs, Grid.of(system)
        self._compiled: dict[tuple[int, bool], tuple[frozenset[int], CompiledModel]] = {}

    def compiled(self, scenarios: int, lines: frozenset[int], settling: bool) -> CompiledModel:
        """In settlement the first-stage decisions are inputs too."""
        known = self._compiled.get((scenarios, settling))
        if known is None or known[0] != lines:
            model = build_model(self.system, self.grid, self.costs, scenarios, sorted(lines))
            first_stage = model.component_objects(pyo.Var, descend_into=False)
            inputs = [v.name for v in first_stage if v.name not in TOTALS] if settling else INPUTS
            known = self._compiled[scenarios, settling] = lines, compile_model(model, inputs)
        return known[1]


@dataclass(frozen=True)
class Solved:
    """Optima of one compiled model. Arrays have the cases on their last axis."""

    model: CompiledModel
    grid: Grid
    values: Floats  # (columns + inputs, cases)

    def __getitem__(self, name: str) -> Floats:
        """An input's or a variable's values."""
        return self.values[self.model.places[name]]

    def costs_per_hour(self) -> Floats:
        """The first stage's cost, then each scenario's, (1 + scenarios, cases)."""
        model = self.model
        return np.asarray(model.reported_cost @ self.values + model.reported_offset[:, None])

    def price_per_mwh(self, duals: Floats) -> Floats:
        """(buses, cases). One more MW of load is also one more that may be shed."""
        inputs = self.model.inputs
        marginal = self.model.limits.marginal_cost(self.values[len(self.model.base_cost) :], duals)
        return marginal[inputs["load_mw"]] + marginal[inputs["sheddable_mw"]] * (
            self["load_mw"] >= 0
        )

    def first_stage(self) -> dict[str, Floats]:
        """The inputs and the decisions, which is what settlement starts from."""
        decisions = [name for name in self.model.first_stage if name not in TOTALS]
        return {name: self[name] for name in (*self.model.inputs, *decisions)}

    def injection_mw(self) -> Floats:
        """Net injections, (scenarios × cases, buses)."""
        places, at_buses = _injecting(self.model, self.grid)
        by_entry = self.values[places].reshape(len(places), -1)
        return np.asarray((at_buses @ by_entry).T)


@lru_cache(maxsize=4)
def _injecting(model: CompiledModel, grid: Grid) -> tuple[Ints, Any]:
    """Where the injections lie among the values, (entries, scenarios), and (buses, entries)."""
    scenarios = model.scenario_cost.shape[1]
    maps = {name: at_buses for name, at_buses in injections(grid).items() if name in model.places}
    places = [
        np.broadcast_to(model.places[name], (scenarios, m.shape[0])) for name, m in maps.items()
    ]
    return np.hstack(places).T, sparse.vstack(list(maps.values())).T.tocsr()


class Stage:
    """One run's solver. Few lines ever bind, so each enters the model when it first overloads.

    The optimum is the full model's, since it is accepted only when no other line is overloaded.
    """

    def __init__(self, problem: Problem, *, settling: bool = False) -> None:
        self.lines: frozenset[int] = frozenset()
        self.grid, self._problem, self._settling = problem.grid, problem, settling
        self.costs = problem.costs
        self._solvers: dict[tuple[int, int], WarmSolver] = {}

    def solve(self, inputs: dict[str, Floats], weights: Floats, copies: int = 1) -> WarmSolver:
        """The solver, holding an optimum that overloads no line."""
        grid, shape = self.grid, (len(weights), copies)
        while True:
            if (solver := self._solvers.get(shape)) is None:
                model = self._problem.compiled(len(weights), self.lines, self._settling)
                solver = self._solvers[shape] = solver_for(model, copies)
            solver.solve(inputs, weights)
            if not grid.rating_mw.size:
                return solver
            injection_mw = Solved(solver.model, grid, solver.values).injection_mw()
            if not (more := grid.overloaded(injection_mw) - self.lines):
                return solver
            self.lines |= more
            self._solvers.clear()
