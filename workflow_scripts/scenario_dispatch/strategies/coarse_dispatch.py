"""A coarse form of the two-stage dispatch on a network, which `tail` aims with.

Every supply is a step with two limits and a price. Load is shed evenly within an island, and a
line may be overloaded at the loss-of-load cost. That makes the LP much smaller than the dispatch.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.highs import highs_with, why_not_solved
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.errors import SolverError


@dataclass(frozen=True)
class CoarseOptimum:
    first_stage_mw: Floats  # (steps,)
    second_stage_mw: Floats  # (outcomes, steps)
    price_per_mwh: Floats  # (buses,) expected over the outcomes


class CoarseDispatch:
    """Each solve starts from the one before. A line enters once a solution overloads it."""

    def __init__(
        self, grid: Grid, first_at_buses: Any, second_at_buses: Any, overload_per_mwh: float
    ) -> None:
        """The matrices are (steps, buses), and put each stage's output on the buses."""
        self._grid = grid
        self._first_at_buses = first_at_buses
        self._second_at_buses = second_at_buses
        self._overload_per_mwh = overload_per_mwh
        self._lines: list[int] = []
        self._highs: Any = None

    def solve(self, first: Offer, second: Offer, weights: Floats, load_mw: Floats) -> CoarseOptimum:
        """`second` has a row for each outcome, and `load_mw` an entry for each bus."""
        grid = self._grid
        while True:
            optimum = self._solve_with_known_lines(first, second, weights, load_mw)
            injection_mw = optimum.first_stage_mw @ self._first_at_buses - load_mw
            injection_mw = injection_mw + optimum.second_stage_mw @ self._second_at_buses
            overloaded = grid.overloaded(injection_mw, self._lines) if grid.rating_mw.size else None
            if not overloaded:
                return optimum
            self._lines += sorted(overloaded)
            self._highs = None

    def _solve_with_known_lines(
        self, first: Offer, second: Offer, weights: Floats, load_mw: Floats
    ) -> CoarseOptimum:
        grid, count, lines = self._grid, len(weights), self._lines
        # Each outcome has a row for each island's balance, and then one for each line's flow.
        shares = np.array([*map(grid.in_island, range(grid.islands)), *map(grid.flows.ptdf, lines)])
        highs = self._highs = self._highs or self._built(shares, count)

        overloads = np.ones((count, 2 * len(lines)))
        lower_mw = _columns(first.lower_mw, second.lower_mw, 0 * overloads)
        upper_mw = _columns(first.upper_mw, second.upper_mw, np.inf * overloads)
        cost_per_mwh = _columns(
            first.price_per_mwh,
            weights[:, None] * second.price_per_mwh,
            weights[:, None] * self._overload_per_mwh * overloads,
        )
        columns = np.arange(len(lower_mw))
        highs.changeColsBounds(len(columns), columns, lower_mw, upper_mw)
        highs.changeColsCost(len(columns), columns, cost_per_mwh)

        no_mw = np.zeros(grid.islands)
        middle_mw = np.tile(shares @ load_mw - np.append(no_mw, grid.flows.loop_mw[lines]), count)
        room_mw = np.tile(np.append(no_mw, grid.rating_mw[lines]), count)
        rows = np.arange(len(room_mw))
        highs.changeRowsBounds(len(rows), rows, middle_mw - room_mw, middle_mw + room_mw)

        if reason := why_not_solved(highs):
            raise SolverError(f"`tail` cannot place its scenarios ({reason}). Use `dense`")
        solution = highs.getSolution()
        first_mw, second_mw = np.split(np.array(solution.col_value), [first.steps])
        return CoarseOptimum(
            first_stage_mw=first_mw,
            second_stage_mw=second_mw[: count * second.steps].reshape(count, -1),
            price_per_mwh=np.reshape(solution.row_dual, (count, -1)).sum(axis=0) @ shares,
        )

    def _built(self, shares: Floats, count: int) -> Any:
        """Make the matrix, whose columns are those of `_columns`."""
        of_lines = np.eye(len(shares))[:, self._grid.islands :]
        each_outcome = sparse.eye_array(count)
        blocks = [
            sparse.kron(np.ones((count, 1)), shares @ self._first_at_buses.T),
            sparse.kron(each_outcome, shares @ self._second_at_buses.T),
            sparse.kron(each_outcome, np.hstack([of_lines, -of_lines])),
        ]
        matrix = sparse.hstack(blocks, format="csr")
        matrix.eliminate_zeros()
        rows, columns = (np.zeros(size) for size in matrix.shape)
        highs = highs_with({"presolve": "off", "solver": "simplex", "parallel": "off"})
        highs.addVars(len(columns), columns, columns)
        highs.addRows(
            len(rows), rows, rows, matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
        )
        return highs


def _columns(first_stage: Floats, second_stage: Floats, overloads: Floats) -> Floats:
    return np.concatenate([first_stage.ravel(), second_stage.ravel(), overloads.ravel()])
