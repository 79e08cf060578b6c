"""One system's dispatch and settlement. Lines and buses enter the model as they come to matter."""

from dataclasses import dataclass
from functools import cached_property

import pyomo.core as pyo

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.dispatch.model import INPUTS, TOTALS, build_model
from scenario_dispatch.dispatch.solvers.bus_pricing import Pricing, add_relief
from scenario_dispatch.dispatch.solvers.compiled import (
    CompiledModel,
    compile_model,
    first_stage_variables,
)
from scenario_dispatch.dispatch.solvers.sifting import solver_for
from scenario_dispatch.dispatch.solvers.solved import Solved
from scenario_dispatch.dispatch.solvers.warm import WarmSolver
from scenario_dispatch.errors import StudyError

LARGE_BUSES = 200  # below this, compiling again costs more than idle columns do


@dataclass(frozen=True)
class Scope:
    """The lines whose limits the model has, and a grid that says which buses have recourse."""

    lines: frozenset[int]
    grid: Grid


class Problem:
    """The compiled forms of one system and costs. Runs share it, and the scope found so far."""

    def __init__(self, system: System, costs: Costs) -> None:
        self.system, self.costs, self.grid = system, costs, Grid.of(system)
        self._compiled: dict[tuple[int, bool], tuple[Scope, CompiledModel]] = {}
        first = self.pricing.first_buses(system) if self.pricing else self.grid.recourse_buses
        self.scope = Scope(frozenset(), self.grid.with_recourse_at(first))

    @cached_property
    def pricing(self) -> Pricing | None:
        """None where every bus has its recourse from the start."""
        if len(self.grid.island) < LARGE_BUSES:
            return None
        whole = compile_model(build_model(self.system, self.grid, self.costs, 1), INPUTS)
        return Pricing.of(whole, self.grid)

    def built(self, scenarios: int) -> pyo.ConcreteModel:
        scope = self.scope
        return build_model(self.system, scope.grid, self.costs, scenarios, sorted(scope.lines))

    def compiled(self, scenarios: int, settling: bool = False) -> CompiledModel:
        """With today's scope. In settlement the first-stage decisions are inputs too."""
        known, grid = self._compiled.get((scenarios, settling)), self.scope.grid
        if known is None or known[0] is not self.scope:
            model = self.built(scenarios)
            if self.pricing and grid.lacks_recourse:
                add_relief(model, self.pricing.relief_per_mwh)
            decided = [name for name in first_stage_variables(model) if name not in TOTALS]
            inputs = decided if settling else INPUTS
            known = self._compiled[scenarios, settling] = self.scope, compile_model(model, inputs)
        return known[1]

    def widen(self, lines: set[int], buses: set[int]) -> None:
        grid, held = self.scope.grid, set(self.scope.grid.recourse_buses.tolist())
        if lines - self.scope.lines or buses - held:
            self.scope = Scope(self.scope.lines | lines, grid.with_recourse_at(held | buses))


class Stage:
    """One run's solver. Few lines ever bind, and on a large grid few buses ever shed load.

    An optimum is accepted only when no other line is overloaded, and no other bus's recourse would
    lower its cost. So it is the full model's.
    """

    def __init__(self, problem: Problem, *, settling: bool = False) -> None:
        self._problem, self._settling, self.costs = problem, settling, problem.costs
        self._solvers: dict[tuple[int, int], tuple[Scope, WarmSolver]] = {}
        self.scope = problem.scope

    @property
    def grid(self) -> Grid:
        """That of the last solve."""
        return self.scope.grid

    def solve(self, inputs: dict[str, Floats], weights: Floats, copies: int = 1) -> WarmSolver:
        problem, shape = self._problem, (len(weights), copies)
        while True:
            if shape not in self._solvers:
                model = problem.compiled(len(weights), self._settling)
                self._solvers[shape] = problem.scope, solver_for(model, copies)
            self.scope, solver = self._solvers[shape]
            for name in solver.model.inputs.keys() - inputs.keys():
                raise StudyError(
                    f"model.py: {name} is among INPUTS, but nothing gives it a value. Only the "
                    "units' output is carried from one interval to the next. Give it a value in "
                    "`model_inputs`, in dispatch/solvers/inputs.py, and carry any state in `run_lp`"
                )
            solver.solve(inputs, weights)
            grid, held, lines, buses = self.grid, self.scope.lines, set(), set()
            if grid.rating_mw.size:
                lines = grid.overloaded(
                    Solved(solver.model, grid, solver.values).injection_mw(), held
                )
            if problem.pricing and grid.lacks_recourse:
                buses = problem.pricing.wanted(solver, grid, sorted(held), weights)
            if not (lines or buses):
                return solver
            problem.widen(lines, buses)
            self._solvers.clear()
