"""Re-solving a compiled model in HiGHS, from the basis of the solve before."""

from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.common.highs import highs_with, why_not_solved
from scenario_dispatch.dispatch.solvers.compiled import CompiledModel
from scenario_dispatch.errors import SolverError

OPTIONS: dict[str, Any] = {
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",
    # The coefficients are near 1 already, and scaling is paid for at every solve.
    "simplex_scale_strategy": 0,
    # A warm solve takes a few pivots, too few to repay steepest-edge weights.
    "simplex_dual_edge_weight_strategy": 0,
}


class WarmSolver:
    """`copies` independent instances of one model, solved as one LP.

    HiGHS spends longer starting than solving a small LP, so many small ones are solved together.
    Arrays have the copies on their last axis.
    """

    def __init__(self, model: CompiledModel, copies: int = 1) -> None:
        self.model = model
        self._copies = copies
        self.values = np.zeros((model.reported_cost.shape[1], copies))  # columns, then inputs
        self._solution, self._inputs = np.split(self.values, [len(model.base_cost)])
        self._weights = b""  # the last solve's, to see whether the costs have changed
        self._cost = model.base_cost[:, None].repeat(copies, axis=1)  # as HiGHS has them
        # Which of the model's columns and rows HiGHS holds, in its order.
        self._columns, self._rows = self._first_columns_and_rows()
        targets = model.limits.targets
        columns = len(model.base_cost)
        moving_columns = targets[targets < columns]
        moving_rows = targets[targets >= columns] - columns
        self._moving_columns = self._for_all_copies(self._columns.searchsorted(moving_columns))
        self._moving_rows = self._for_all_copies(self._rows.searchsorted(moving_rows))

        held = model.matrix[self._rows][:, self._columns]
        matrix = sparse.kron(held, sparse.eye_array(copies), format="csc")
        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_cost_ = np.repeat(model.base_cost[self._columns], copies)
        lp.col_lower_, lp.col_upper_ = model.column_range[:, self._columns].repeat(copies, axis=1)
        lp.row_lower_, lp.row_upper_ = model.row_range[:, self._rows].repeat(copies, axis=1)
        lp.a_matrix_.start_ = matrix.indptr
        lp.a_matrix_.index_ = matrix.indices
        lp.a_matrix_.value_ = matrix.data
        self._highs = highs_with(OPTIONS)
        require_accepted(self._highs.passModel(lp))

    def solve(self, inputs: Mapping[str, Floats], weights: Floats) -> None:
        """Leave the optimum in `values`. Each input is (entries, copies), or ravels like it."""
        highs, model = self._highs, self.model
        np.concatenate([inputs[name] for name in model.inputs], axis=None, out=self._inputs.ravel())
        if weights.tobytes() != self._weights or model.bids.column.size:
            self._weights = weights.tobytes()
            self._change_costs(weights)

        lower, upper = map(np.ravel, model.limits.at(self._inputs))
        columns, rows = self._moving_columns, self._moving_rows
        split = len(columns)
        require_accepted(highs.changeColsBounds(split, columns, lower[:split], upper[:split]))
        require_accepted(highs.changeRowsBounds(len(rows), rows, lower[split:], upper[split:]))
        self._optimise()
        self._solution[self._columns] = np.array(self._result.col_value).reshape(-1, self._copies)

    def duals(self) -> Floats:
        """Return the duals of the columns and rows whose limits move. Copies vary fastest."""
        by_column = np.array(self._result.col_dual)[self._moving_columns]
        by_row = np.array(self._result.row_dual)[self._moving_rows]
        return np.concatenate([by_column, by_row])

    def reduced_cost(self, columns: Ints) -> Floats:
        """Return the reduced costs of columns that HiGHS holds, with a last axis of copies."""
        everywhere = np.zeros_like(self._solution)
        everywhere[self._columns] = np.array(self._result.col_dual).reshape(-1, self._copies)
        return everywhere[columns]

    def _change_costs(self, weights: Floats) -> None:
        model = self.model
        cost = (model.base_cost + model.scenario_cost @ weights)[:, None].repeat(self._copies, 1)
        np.add.at(cost, model.bids.column, model.bids.rates(self.values, weights))
        changed = np.flatnonzero((cost != self._cost).any(axis=1)[self._columns])
        self._cost = cost
        places, changed_cost = self._for_all_copies(changed), cost[self._columns[changed]].ravel()
        require_accepted(self._highs.changeColsCost(len(places), places, changed_cost))

    def _first_columns_and_rows(self) -> tuple[Ints, Ints]:
        rows, columns = self.model.matrix.shape
        return np.arange(columns), np.arange(rows)

    def _optimise(self) -> None:
        if status := why_not_solved(self._highs):
            raise SolverError(f"HiGHS ended with the status {status}")
        self._result = self._highs.getSolution()

    def _for_all_copies(self, index: Ints) -> Any:
        """Return the LP's index of each copy of those columns or rows."""
        return (index[:, None] * self._copies + np.arange(self._copies)).ravel().astype(np.int32)


def require_accepted(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the data, which hold a NaN or an infinite number")
