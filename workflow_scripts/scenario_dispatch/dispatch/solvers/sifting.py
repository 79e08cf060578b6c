"""Keeping a unit's deployment out of the LP while it holds no reserve, as most units do.

The model is searched for rows `column ≤ gate`, where both variables are at least 0. A unit's
reserve is such a gate for its deployment in each scenario. While a gate is shut, its columns and
their rows are left out. They enter when the duals show that opening the gate would pay, so the
optimum is the whole model's.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.dispatch.solvers.compiled import CompiledModel
from scenario_dispatch.dispatch.solvers.warm import WarmSolver, require_accepted
from scenario_dispatch.errors import SolverError

LEAST_GAIN_PER_MWH = 1e-7  # HiGHS's dual tolerance
OPENED_AT_ONCE = 4
IDLE_SOLVES = 12  # a gate that stays at 0 for so long is shut again


@dataclass(frozen=True)
class Gates:
    gate: Ints  # (gates,) their columns
    # One entry for each column that lies behind a gate:
    column: Ints
    row: Ints
    behind: Ints  # which of the gates

    @classmethod
    def of(cls, model: CompiledModel) -> "Gates":
        matrix = model.matrix
        count = len(model.base_cost)
        is_steady = ~np.isin(np.arange(count + matrix.shape[0]), model.limits.targets)
        is_plain = is_steady[:count] & (model.column_range[0] == 0)
        is_at_most_zero = np.isinf(model.row_range[0]) & (model.row_range[1] == 0)
        row = np.flatnonzero((np.diff(matrix.indptr) == 2) & is_steady[count:] & is_at_most_zero)
        pairs = matrix[row]
        factors = pairs.data.reshape(-1, 2)
        members = pairs.indices.reshape(-1, 2)
        gate, column = np.take_along_axis(members, factors.argsort(axis=1), axis=1).T
        fits = (np.sort(factors) == [-1, 1]).all(axis=1) & is_plain[gate] & is_plain[column]
        fits &= (np.bincount(column, minlength=count)[column] == 1) & ~np.isin(column, gate)
        gates, behind = np.unique(gate[fits], return_inverse=True)
        return cls(gates, column[fits], row[fits], behind)


class SiftingSolver(WarmSolver):
    def __init__(self, model: CompiledModel, gates: Gates) -> None:
        self._gates = gates
        super().__init__(model)
        self._core_columns, self._core_rows = self._columns, self._rows
        self._gate_at = self._columns.searchsorted(gates.gate)
        self._in_core: Any = model.matrix[self._rows][:, gates.column].T.tocsr()
        self._entries = np.zeros(0, np.int64)  # of `gates`, in the order that HiGHS has them
        self._is_open = np.zeros(len(gates.gate), bool)
        self._was_used = np.zeros(len(gates.gate), bool)
        self._can_open = model.column_range[1, gates.gate] > 0
        self._solves = 0

    def _first_columns_and_rows(self) -> tuple[Ints, Ints]:
        columns, rows = super()._first_columns_and_rows()
        return np.setdiff1d(columns, self._gates.column), np.setdiff1d(rows, self._gates.row)

    def _optimise(self) -> None:
        self._solves += 1
        if self._solves % IDLE_SOLVES == 0:
            self._shut(self._is_open & ~self._was_used)
            self._was_used[:] = False
        while True:
            try:
                super()._optimise()
            except SolverError:  # an added constraint may need a gate that is shut
                if self._is_open.all():
                    raise
                self._open(np.flatnonzero(~self._is_open))
                continue
            gain = np.where(self._can_open & ~self._is_open, self._gain_per_mwh(), 0.0)
            best = np.argsort(-gain, kind="stable")[:OPENED_AT_ONCE]
            best = best[gain[best] > LEAST_GAIN_PER_MWH]
            if not best.size:
                break
            self._open(best)
        core_values = np.array(self._result.col_value[: len(self._core_columns)])
        self._was_used |= core_values[self._gate_at] > 0

    def _gain_per_mwh(self) -> Floats:
        """Return what one MW of each gate would earn through its columns, less its reduced cost."""
        gates, result = self._gates, self._result
        earned = self._in_core @ np.array(result.row_dual[: len(self._core_rows)])
        gain = np.bincount(gates.behind, np.maximum(earned - self._cost[gates.column, 0], 0))
        own = np.array(result.col_dual[: len(self._core_columns)])[self._gate_at]
        return np.asarray(gain - np.maximum(own, 0))

    def _open(self, which: Ints) -> None:
        gates, model = self._gates, self.model
        new = np.flatnonzero(np.isin(gates.behind, which))
        count = len(new)
        columns = gates.column[new]
        part = self._in_core[new]
        entries = (part.nnz, part.indptr[:-1], part.indices, part.data)
        require_accepted(
            self._highs.addCols(
                count, self._cost[columns, 0], *model.column_range[:, columns], *entries
            )
        )
        pairs = np.column_stack(
            [self._gate_at[gates.behind[new]], len(self._columns) + np.arange(count)]
        )
        entries = (2 * count, 2 * np.arange(count), pairs.ravel(), np.tile([-1.0, 1.0], count))
        require_accepted(self._highs.addRows(count, *model.row_range[:, gates.row[new]], *entries))
        self._is_open[which] = True
        self._hold(np.concatenate([self._entries, new]))

    def _shut(self, is_idle: Any) -> None:
        leaving = is_idle[self._gates.behind[self._entries]]
        places = np.flatnonzero(leaving)
        if places.size:
            require_accepted(self._highs.deleteRows(len(places), len(self._core_rows) + places))
            require_accepted(self._highs.deleteCols(len(places), len(self._core_columns) + places))
            self._solution[self._gates.column[self._entries[leaving]]] = 0.0
            self._is_open &= ~is_idle
            self._hold(self._entries[~leaving])

    def _hold(self, entries: Ints) -> None:
        self._entries = entries
        self._columns = np.concatenate([self._core_columns, self._gates.column[entries]])
        self._rows = np.concatenate([self._core_rows, self._gates.row[entries]])


def solver_for(model: CompiledModel, copies: int) -> WarmSolver:
    gates = Gates.of(model)
    if copies == 1 and gates.gate.size:
        return SiftingSolver(model, gates)
    return WarmSolver(model, copies)
