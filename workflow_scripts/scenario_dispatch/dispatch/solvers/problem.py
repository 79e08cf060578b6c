"""One system's dispatch and settlement. Lines and buses enter the model once they matter."""

import copy
from collections.abc import Iterable, Mapping
from functools import cached_property

import pyomo.core as pyo

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancing import Balancing
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.dispatch.extensions import extensions_for
from scenario_dispatch.dispatch.model import build_model, injections
from scenario_dispatch.dispatch.solvers.bus_pricing import Pricing, add_relief
from scenario_dispatch.dispatch.solvers.compiled import CompiledModel, compile_model
from scenario_dispatch.dispatch.solvers.sifting import solver_for
from scenario_dispatch.dispatch.solvers.solved import Scope, Solved
from scenario_dispatch.dispatch.solvers.warm import WarmSolver
from scenario_dispatch.errors import StudyError

LARGE_BUSES = 200  # below this, compiling again costs more than unused columns do


class Problem:
    """The compiled models of one system and its costs. All runs of a window share them."""

    def __init__(self, system: System, costs: Costs, balancing: Balancing | None = None) -> None:
        self.system = system
        self.costs = costs
        self.balancing = balancing
        self.grid = Grid.of(system)
        self.extensions = extensions_for(system, costs, balancing)
        # By the number of scenarios, and by whether the model is for settlement.
        self._compiled: dict[tuple[int, bool], CompiledModel] = {}
        buses = self.pricing.first_buses(system) if self.pricing else self.grid.recourse_buses
        self.scope = self._scope_of(frozenset(), buses)

    @cached_property
    def pricing(self) -> Pricing | None:
        """None if every bus has its recourse from the start."""
        if len(self.system.buses.name) < LARGE_BUSES:
            return None
        return Pricing.of(build_model(self.system, self.grid, self.costs, 1, (), self.balancing))

    def built(self, scenarios: int) -> pyo.ConcreteModel:
        grid, lines = self.scope.grid, sorted(self.scope.lines)
        return build_model(self.system, grid, self.costs, scenarios, lines, self.balancing)

    def compiled(self, scenarios: int, settling: bool = False) -> CompiledModel:
        """Compile the model for the present scope, unless that has been done."""
        if (scenarios, settling) not in self._compiled:
            model = self.built(scenarios)
            if self.pricing and self.scope.grid.lacks_recourse:
                add_relief(model, self.pricing.relief_per_mwh)
            self._compiled[scenarios, settling] = compile_model(model, settling=settling)
        return self._compiled[scenarios, settling]

    def widen(self, lines: set[int], buses: set[int]) -> None:
        """Add those lines' limits and those buses' recourse to the scope."""
        held_buses = set(self.scope.grid.recourse_buses.tolist())
        if lines - self.scope.lines or buses - held_buses:
            self.scope = self._scope_of(self.scope.lines | lines, held_buses | buses)
            self._compiled.clear()

    def copy(self) -> "Problem":
        """Return a problem that starts as this one is now, and widens by itself."""
        other = copy.copy(self)
        other._compiled = dict(self._compiled)
        return other

    def _scope_of(self, lines: frozenset[int], buses: Iterable[int]) -> Scope:
        grid = self.grid.with_recourse_at(buses)
        return Scope(lines, grid, injections(grid, self.extensions))


class Stage:
    """Solves one stage of one run. Few lines ever bind, and few buses of a large grid shed load.

    An optimum is accepted only if no other line is overloaded, and no other bus's recourse would
    lower its cost. So it is the optimum of the whole model.
    """

    _last: WarmSolver  # the one that solved last

    def __init__(self, problem: Problem, *, settling: bool = False) -> None:
        self._problem = problem
        self._settling = settling
        # By the number of scenarios and of copies.
        self._solvers: dict[tuple[int, int], tuple[Scope, WarmSolver]] = {}

    def solve(self, inputs: Mapping[str, Floats], weights: Floats, copies: int = 1) -> Solved:
        while True:
            scope, self._last = self._solver_for(len(weights), copies)
            _require_inputs(self._last.model, inputs)
            self._last.solve(inputs, weights)
            solved = Solved(self._last.model, scope, self._last.values.copy())
            lines, buses = self._overloaded(solved), self._helpful_buses(scope, weights)
            if not (lines or buses):
                return solved
            self._problem.widen(lines, buses)
            self._solvers.clear()

    def duals(self) -> Floats:
        """Return the last solve's duals, for `Solved.price_per_mwh`."""
        return self._last.duals()

    def _solver_for(self, scenarios: int, copies: int) -> tuple[Scope, WarmSolver]:
        if (scenarios, copies) not in self._solvers:
            model = self._problem.compiled(scenarios, self._settling)
            self._solvers[scenarios, copies] = self._problem.scope, solver_for(model, copies)
        return self._solvers[scenarios, copies]

    def _overloaded(self, solved: Solved) -> set[int]:
        grid = solved.scope.grid
        if not grid.rating_mw.size:
            return set()
        return grid.overloaded(solved.injection_mw(), solved.scope.lines)

    def _helpful_buses(self, scope: Scope, weights: Floats) -> set[int]:
        pricing = self._problem.pricing
        if pricing is None or not scope.grid.lacks_recourse:
            return set()
        return pricing.helpful_buses(self._last, scope.grid, sorted(scope.lines), weights)


def _require_inputs(model: CompiledModel, inputs: Mapping[str, Floats]) -> None:
    if missing := sorted(model.inputs.keys() - inputs.keys()):
        raise StudyError(
            f"the model has the input {missing[0]}, but nothing gives it a value. Return it from "
            "its extension's `inputs`, or from both `first_state` and `next_state`"
        )
