"""Limits that move with the model's inputs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from scenario_dispatch.common.arrays import Floats, Ints


@dataclass(frozen=True)
class Conditions:
    """Each says: low + slope @ inputs ≤ the value of its target ≤ high + slope @ inputs."""

    target: Ints  # (conditions,) a column of the LP, or a row numbered on from the last column
    low: Floats  # (conditions,) -inf where there is no such limit
    high: Floats
    slope: Any  # (conditions, inputs)

    @classmethod
    def solved_for(cls, target: Ints, factor: Floats, shift: Any, range_: Floats) -> "Conditions":
        """Solve `range_[0] ≤ factor × target + shift @ inputs ≤ range_[1]` for the target."""
        low, high = np.sort(range_ / factor, axis=0)  # a negative factor swaps the two
        return cls(target, low, high, sparse.diags_array(-1 / factor, format="csr") @ shift)


class Limits:
    """Among a target's conditions, such as a unit's ramp and capacity, the tightest binds."""

    def __init__(self, *parts: Conditions) -> None:
        target = np.concatenate([part.target for part in parts])
        order = target.argsort(kind="stable")
        self.targets, self._first_of_target, self._target_of = np.unique(
            target[order], return_index=True, return_inverse=True
        )
        self._low = np.concatenate([part.low for part in parts])[order, None]
        self._high = np.concatenate([part.high for part in parts])[order, None]
        self._slope = sparse.vstack([part.slope for part in parts], format="csr")[order]

    @property
    def conditions(self) -> Conditions:
        return Conditions(
            self.targets[self._target_of], self._low[:, 0], self._high[:, 0], self._slope
        )

    def at(self, inputs: Floats) -> tuple[Floats, Floats]:
        """Return the lower and upper limits, (targets, cases), for inputs, (inputs, cases)."""
        moved = self._slope @ inputs
        return (
            np.maximum.reduceat(self._low + moved, self._first_of_target),
            np.minimum.reduceat(self._high + moved, self._first_of_target),
        )

    def marginal_cost(self, inputs: Floats, duals: Floats) -> Floats:
        """Return the cost of one more unit of each input, (inputs, cases), from the targets' duals.

        A positive dual belongs to the lower limit, and so to the condition that sets that limit.
        """
        moved = self._slope @ inputs
        lower, upper = self.at(inputs)
        dual = duals[self._target_of]
        binds = np.where(
            dual > 0,
            self._low + moved == lower[self._target_of],
            self._high + moved == upper[self._target_of],
        )
        ties = np.add.reduceat(binds, self._first_of_target, dtype=float)[self._target_of]
        return np.asarray(self._slope.T @ (dual * binds / np.maximum(ties, 1)))
