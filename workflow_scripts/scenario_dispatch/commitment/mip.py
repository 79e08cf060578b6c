"""A Pyomo model in HiGHS, which can be given more rows and solved again."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pyomo.core as pyo
from pyomo.common.collections import ComponentMap
from pyomo.repn import generate_standard_repn
from scipy import sparse

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.highs import highs_with
from scenario_dispatch.common.standard_form import range_of_columns, range_of_rows, standard_form
from scenario_dispatch.errors import SolverError

log = logging.getLogger(__name__)
MOST_NODES = 2000  # of branch and bound. A limit of time would depend on how busy the machine is
OPTIONS = {
    "threads": 1,
    "random_seed": 0,
    # The model is so tight that these three take longer than they save.
    "presolve": "off",
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


@dataclass(frozen=True)
class Solution:
    values: Floats  # of the columns
    cost: float
    bound: float  # no solution costs less


@dataclass(frozen=True)
class Linear:
    """Linear expressions of the columns."""

    matrix: Any
    constant: Floats

    def at(self, values: Floats) -> Floats:
        return np.asarray(self.matrix @ values + self.constant)


class Mip:
    def __init__(self, model: pyo.ConcreteModel, gap: float, name: str) -> None:
        """`name` is for messages."""
        form = standard_form(model)
        self._name = name
        self._highs = highs_with(OPTIONS | {"mip_rel_gap": gap, "mip_max_nodes": MOST_NODES})
        self._columns = ComponentMap((variable, j) for j, variable in enumerate(form.columns))
        self._rows = ComponentMap((row[0], i) for i, row in enumerate(form.rows))
        self._binaries = np.flatnonzero([variable.is_binary() for variable in form.columns])

        count = len(form.columns)
        self._highs.addVars(count, *range_of_columns(form.columns))
        self._highs.changeColsCost(count, np.arange(count), form.c.toarray()[0])
        self._highs.changeObjectiveOffset(form.c_offset[0])
        self.limit(Linear(form.A, np.zeros(len(form.rows))), *range_of_rows(form))

    def linear(self, expressions: Iterable[Any]) -> Linear:
        """A variable that cancels out of the model, as a link's flow can, gets a column here."""
        rows, columns, entries, constants = [], [], [], []
        for i, expression in enumerate(expressions):
            terms = generate_standard_repn(expression, quadratic=False)
            for variable in terms.linear_vars:
                if variable not in self._columns:
                    self._columns[variable] = len(self._columns)
                    self._highs.addVars(1, *range_of_columns([variable]))
                rows.append(i)
                columns.append(self._columns[variable])
            entries += terms.linear_coefs
            constants.append(terms.constant)
        shape = len(constants), len(self._columns)
        return Linear(sparse.csr_array((entries, (rows, columns)), shape), np.array(constants))

    def limit(self, rows: Linear, lower: Floats, upper: Floats) -> None:
        matrix = sparse.csr_array(rows.matrix)
        lower, upper = lower - rows.constant, upper - rows.constant
        self._highs.addRows(
            len(lower), lower, upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
        )

    def solve(self, start: Solution | None = None) -> Solution:
        """Search for the best schedule. `start` is one that is known to be feasible."""
        self._set_binaries(highspy.HighsVarType.kInteger, 0.0, 1.0)
        if start:
            self._highs.setSolution(len(start.values), np.arange(len(start.values)), start.values)
        solution = self._run()
        if not self._binaries.size:
            return solution
        info = self._highs.getInfo()
        if self._highs.getModelStatus() == highspy.HighsModelStatus.kSolutionLimit:
            log.warning(
                f"{self._name} stopped at the limit of {MOST_NODES:,} branch-and-bound nodes, with "
                f"a gap of {info.mip_gap:.2%}."
            )
        return Solution(solution.values, solution.cost, info.mip_dual_bound)

    def solve_linear(self, like: Solution | None = None) -> Solution:
        """Solve the LP with the binaries of `like`, or else the relaxation."""
        if like:
            states = like.values[self._binaries].round()
            self._set_binaries(highspy.HighsVarType.kContinuous, states, states)
        else:
            self._set_binaries(highspy.HighsVarType.kContinuous, 0.0, 1.0)
        return self._run()

    def load(self, solution: Solution) -> None:
        """Give the model's variables their values."""
        for variable, j in self._columns.items():
            variable.set_value(solution.values[j].item(), skip_validation=True)

    def duals(self, constraints: Iterable[Any]) -> Floats:
        """Of the last LP."""
        duals = np.array(self._highs.getSolution().row_dual)
        return duals[[self._rows[constraint] for constraint in constraints]]

    def _set_binaries(self, kind: Any, lower: Floats | float, upper: Floats | float) -> None:
        count = len(self._binaries)
        self._highs.changeColsIntegrality(count, self._binaries, np.full(count, kind))
        self._highs.changeColsBounds(
            count, self._binaries, np.full(count, lower), np.full(count, upper)
        )

    def _run(self) -> Solution:
        self._highs.run()
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        statuses = highspy.HighsModelStatus
        has_schedule = info.primal_solution_status == highspy.kSolutionStatusFeasible
        if status == statuses.kOptimal or (status == statuses.kSolutionLimit and has_schedule):
            cost = info.objective_function_value
            return Solution(np.array(self._highs.getSolution().col_value), cost, cost)
        if status == statuses.kSolutionLimit:
            raise SolverError(
                f"{self._name}: HiGHS reached the limit of {MOST_NODES:,} branch-and-bound nodes "
                "before it found a schedule. Use fewer `scenarios`, or `network: copper-plate`."
            )
        raise SolverError(
            f"{self._name}: HiGHS found no schedule "
            f"({self._highs.modelStatusToString(status).lower()}). Look for what no unit's output "
            "can mend: a link with a least flow, or a phase shift that overloads a line."
        )
