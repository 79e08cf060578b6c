"""Re-solving a compiled model in HiGHS, from the basis of the solve before."""

from typing import Any

import highspy
import numpy as np
from scipy import sparse

from scenario_dispatch.arrays import Floats
from scenario_dispatch.dispatch.compiled import CompiledModel, Limits
from scenario_dispatch.errors import SolverError

OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",
    # The coefficients are near 1 already, and scaling is paid for at every solve.
    "simplex_scale_strategy": 0,
}


class WarmSolver:
    """`copies` independent instances of one model, solved as one LP.

    HiGHS spends longer starting than solving a small LP, so many small ones go best together.
    Arrays have the copies on their last axis.
    """

    def __init__(self, model: CompiledModel, copies: int = 1) -> None:
        self.model = model
        self._values = np.zeros((model.reported_cost.shape[1], copies))
        self.solution, self._inputs = np.split(self._values, [len(model.base_cost)])
        self.inputs = {name: self._inputs[where] for name, where in model.inputs.items()}
        self._weights = b""
        self._priced = self._spread(np.flatnonzero(np.diff(model.scenario_cost.indptr)))
        self._moving = [self._spread(limits.moving) for limits in (model.rows, model.columns)]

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

    def solve(self, weights: Floats) -> None:
        """Solve at the values in `inputs`, and leave the optimum in `solution`."""
        highs, model = self._highs, self.model
        if (key := weights.tobytes()) != self._weights:
            self._weights = key
            cost = (model.base_cost + model.scenario_cost @ weights).repeat(self._values.shape[1])
            _check(highs.changeColsCost(len(self._priced), self._priced, cost[self._priced]))
        rows, columns = self._moving
        if len(rows):
            _check(highs.changeRowsBounds(len(rows), rows, *self._limits(model.rows)))
        _check(highs.changeColsBounds(len(columns), columns, *self._limits(model.columns)))

        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            highs.clearSolver()  # a stale basis can fail where a cold start succeeds
            highs.run()
            if (status := highs.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
                raise SolverError(
                    f"HiGHS ended with the status {highs.modelStatusToString(status)}"
                )
        self._result = highs.getSolution()
        self.solution.ravel()[:] = self._result.col_value

    def value(self, name: str) -> Floats:
        return self.solution[self.model.variables[name]]

    def costs_per_hour(self) -> Floats:
        """The first stage's cost, then each scenario's, (1 + scenarios, copies)."""
        model = self.model
        return np.asarray(model.reported_cost @ self._values + model.reported_offset[:, None])

    def row_duals(self) -> Floats:
        return np.array(self._result.row_dual)

    def _limits(self, limits: Limits) -> tuple[Floats, Floats]:
        shift = (limits.slope @ self._inputs).reshape(*limits.offset.shape, -1)
        lower, negated_upper = (shift + limits.offset[..., None]).max(axis=1)
        return lower.ravel(), -negated_upper.ravel()

    def _spread(self, index: Any) -> Any:
        copies = self._values.shape[1]
        return (index[:, None] * copies + np.arange(copies)).ravel().astype(np.int32)


def _check(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the data, which hold a NaN or an endless number")
