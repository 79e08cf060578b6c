"""Re-solving a compiled model in HiGHS, from the basis of the solve before."""

from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from scenario_dispatch.arrays import Floats
from scenario_dispatch.dispatch.compiled import CompiledModel
from scenario_dispatch.errors import SolverError

OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",
    # The coefficients are near 1 already, and scaling is paid for at every solve.
    "simplex_scale_strategy": 0,
    # A warm solve takes a few pivots, too few to repay steepest-edge weights or a condition check.
    "simplex_dual_edge_weight_strategy": 0,
    "simplex_initial_condition_check": False,
}


class WarmSolver:
    """`copies` independent instances of one model, solved as one LP.

    HiGHS spends longer starting than solving a small LP, so many small ones go best together.
    Arrays have the copies on their last axis.
    """

    def __init__(self, model: CompiledModel, copies: int = 1) -> None:
        self.model = model
        self.values = np.zeros((model.reported_cost.shape[1], copies))  # columns, then inputs
        solution, self._inputs = np.split(self.values, [len(model.base_cost)])
        self._flat_solution, self._flat_inputs = solution.ravel(), self._inputs.ravel()
        self._weights = b""
        priced = np.flatnonzero(np.diff(model.scenario_cost.indptr))
        self._base_cost, self._scenario_cost = model.base_cost[priced], model.scenario_cost[priced]
        targets, columns = model.limits.targets, len(model.base_cost)
        self._priced, self._columns, self._rows = (
            (index[:, None] * copies + np.arange(copies)).ravel().astype(np.int32)
            for index in (priced, targets[targets < columns], targets[targets >= columns] - columns)
        )

        matrix = sparse.kron(model.matrix, sparse.eye_array(copies), format="csc")
        lp = highspy.HighsLp()
        lp.num_row_, lp.num_col_ = matrix.shape
        lp.col_cost_ = np.repeat(model.base_cost, copies)
        lp.col_lower_, lp.col_upper_ = np.repeat(model.column_range, copies, axis=1)
        lp.row_lower_, lp.row_upper_ = np.repeat(model.row_range, copies, axis=1)
        lp.a_matrix_.start_ = matrix.indptr
        lp.a_matrix_.index_ = matrix.indices
        lp.a_matrix_.value_ = matrix.data
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in OPTIONS.items():
            self._highs.setOptionValue(name, value)
        _check(self._highs.passModel(lp))

    def solve(self, inputs: Mapping[str, Floats], weights: Floats) -> None:
        """Leave the optimum in `values`. Each input is (entries, copies), or ravels like it."""
        highs, model = self._highs, self.model
        np.concatenate([inputs[name] for name in model.inputs], axis=None, out=self._flat_inputs)
        if (key := weights.tobytes()) != self._weights:
            self._weights = key
            cost = (self._base_cost + self._scenario_cost @ weights).repeat(self.values.shape[1])
            _check(highs.changeColsCost(len(self._priced), self._priced, cost))

        lower, upper = map(np.ravel, model.limits.at(self._inputs))
        split = len(self._columns)
        _check(highs.changeColsBounds(split, self._columns, lower[:split], upper[:split]))
        _check(highs.changeRowsBounds(len(self._rows), self._rows, lower[split:], upper[split:]))

        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()  # a stale basis can fail where a cold start succeeds
            # A process has one pool of threads, and HiGHS will not run if asked for another size.
            highs.setOptionValue("threads", 0)
            highs.run()
            if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
                raise SolverError(
                    f"HiGHS ended with the status {highs.modelStatusToString(status)}"
                )
        self._result = highs.getSolution()
        self._flat_solution[:] = self._result.col_value

    def duals(self) -> Floats:
        """Of the columns and rows whose limits move, for one copy."""
        duals = np.array(self._result.col_dual + self._result.row_dual)
        return np.asarray(duals[self.model.limits.targets])


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the data, which hold a NaN or an endless number")
