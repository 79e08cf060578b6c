"""The limits of the lines. Each is added only in the hours and on the paths that need it."""

import numpy as np
import pyomo.core as pyo
from scipy import sparse

from scenario_dispatch.commitment.mip import Linear, Mip, Solution
from scenario_dispatch.data.grid import Grid

OVERLOAD_TOLERANCE_MW = 1e-3
# Once a line is overloaded in any hour, its limit is added in every hour in which its flow is above
# this share of its rating. That saves solving again for each such hour.
NEARLY_FULL = 0.85


class LineLimits:
    """A case is one hour of one path."""

    def __init__(self, model: pyo.ConcreteModel, mip: Mip, grid: Grid) -> None:
        self._mip = mip
        self._grid = grid
        injections = [one for path in model.path.values() for one in path.injection_mw.values()]
        self._injections = mip.linear(injections)  # by case, and then by bus
        self._cases = len(injections) // len(grid.island)
        self._has_limit = np.zeros((self._cases, len(grid.rating_mw)), bool)

    def add_overloaded(self, solution: Solution) -> bool:
        """Add the limits that the solution exceeds. Returns whether there were any."""
        grid, injections = self._grid, self._injections
        flow_mw = np.abs(grid.flows.at(injections.at(solution.values).reshape(self._cases, -1)))
        is_overloaded = (flow_mw > grid.rating_mw + OVERLOAD_TOLERANCE_MW) & ~self._has_limit
        is_nearly_full = flow_mw > NEARLY_FULL * grid.rating_mw
        needs_limit = is_overloaded.any(axis=0) & is_nearly_full & ~self._has_limit
        each_case = sparse.eye_array(self._cases, format="csr")
        for line in np.flatnonzero(needs_limit.any(axis=0)).tolist():
            shares = sparse.kron(each_case[needs_limit[:, line]], grid.flows.ptdf(line)[None])
            constant_mw = shares @ injections.constant + grid.flows.loop_mw[line]
            rating_mw = np.full(len(constant_mw), grid.rating_mw[line])
            self._mip.limit(Linear(shares @ injections.matrix, constant_mw), -rating_mw, rating_mw)
        self._has_limit |= needs_limit
        return bool(needs_limit.any())

    def solve_linear(self, like: Solution | None = None) -> Solution:
        """As `Mip.solve_linear`, with no line overloaded."""
        solution = self._mip.solve_linear(like)
        while self.add_overloaded(solution):
            solution = self._mip.solve_linear(like)
        return solution
