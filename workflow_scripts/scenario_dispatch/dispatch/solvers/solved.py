"""Reading the optima of a compiled model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.dispatch.solvers.compiled import CompiledModel


@dataclass(frozen=True, eq=False)
class Scope:
    """The part of the grid that a compiled model has."""

    lines: frozenset[int]  # those whose limits it has
    grid: Grid  # which says at which buses it has recourse
    injections: dict[str, Any]  # the model's `injections` on that grid


@dataclass(frozen=True)
class Solved:
    """Optima of one compiled model. Arrays have the cases on their last axis."""

    model: CompiledModel
    scope: Scope
    values: Floats  # (columns + inputs, cases)

    @classmethod
    def side_by_side(cls, parts: Sequence["Solved"]) -> "Solved":
        """Join the optima of single cases of the same model."""
        return replace(parts[0], values=np.array([part.values[:, 0] for part in parts]).T)

    def __getitem__(self, name: str) -> Floats:
        """Return the values of an input or a variable."""
        return self.values[self.model.places[name]]

    def costs_per_hour(self) -> Floats:
        """Return the first stage's cost, and then each scenario's, (1 + scenarios, cases)."""
        model = self.model
        return np.asarray(model.reported_cost @ self.values + model.reported_offset[:, None])

    def price_per_mwh(self, duals: Floats) -> Floats:
        """Return the cost of one more MW of load, (buses, cases)."""
        model = self.model
        marginal = model.limits.marginal_cost(self.values[len(model.base_cost) :], duals)
        # One more MW of load is also one more MW that may be shed.
        by_shedding = marginal[model.inputs["sheddable_mw"]] * (self["load_mw"] >= 0)
        return np.asarray(marginal[model.inputs["load_mw"]] + by_shedding)

    def first_stage(self) -> dict[str, Floats]:
        """Return the inputs and the first-stage decisions, which settlement starts from."""
        return {name: self[name] for name in (*self.model.inputs, *self.model.decisions)}

    def injection_mw(self) -> Floats:
        """Return the net injections, (scenarios × cases, buses)."""
        places, at_buses = _injection_map(self.model, self.scope)
        by_entry = self.values[places].reshape(len(places), -1)
        return np.asarray((at_buses @ by_entry).T)


@lru_cache(maxsize=4)
def _injection_map(model: CompiledModel, scope: Scope) -> tuple[Ints, Any]:
    """Return the injections' places, (entries, scenarios), and their matrix, (buses, entries)."""
    scenarios = model.scenario_cost.shape[1]
    places = [
        np.broadcast_to(model.places[name], (scenarios, at_buses.shape[0]))
        for name, at_buses in scope.injections.items()
    ]
    return np.hstack(places).T, sparse.vstack(list(scope.injections.values())).T.tocsr()
