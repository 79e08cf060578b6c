"""Reading a compiled model's optima."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from scipy import sparse

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.dispatch.model import TOTALS, injections
from scenario_dispatch.dispatch.solvers.compiled import CompiledModel


@dataclass(frozen=True)
class Solved:
    """Optima of one compiled model. Arrays have the cases on their last axis."""

    model: CompiledModel
    grid: Grid
    values: Floats  # (columns + inputs, cases)

    def __getitem__(self, name: str) -> Floats:
        """An input's or a variable's values."""
        return self.values[self.model.places[name]]

    def costs_per_hour(self) -> Floats:
        """The first stage's cost, then each scenario's, (1 + scenarios, cases)."""
        model = self.model
        return np.asarray(model.reported_cost @ self.values + model.reported_offset[:, None])

    def price_per_mwh(self, duals: Floats) -> Floats:
        """(buses, cases). One more MW of load is also one more that may be shed."""
        inputs = self.model.inputs
        marginal = self.model.limits.marginal_cost(self.values[len(self.model.base_cost) :], duals)
        return marginal[inputs["load_mw"]] + marginal[inputs["sheddable_mw"]] * (
            self["load_mw"] >= 0
        )

    def first_stage(self) -> dict[str, Floats]:
        """The inputs and the decisions, which is what settlement starts from."""
        decisions = [name for name in self.model.first_stage if name not in TOTALS]
        return {name: self[name] for name in (*self.model.inputs, *decisions)}

    def injection_mw(self) -> Floats:
        """Net injections, (scenarios × cases, buses)."""
        places, at_buses = _injecting(self.model, self.grid)
        by_entry = self.values[places].reshape(len(places), -1)
        return np.asarray((at_buses @ by_entry).T)


@lru_cache(maxsize=4)
def _injecting(model: CompiledModel, grid: Grid) -> tuple[Ints, Any]:
    """Where the injections lie among the values, (entries, scenarios), and (buses, entries)."""
    scenarios = model.scenario_cost.shape[1]
    maps = {name: at_buses for name, at_buses in injections(grid).items() if name in model.places}
    places = [
        np.broadcast_to(model.places[name], (scenarios, m.shape[0])) for name, m in maps.items()
    ]
    return np.hstack(places).T, sparse.vstack(list(maps.values())).T.tocsr()
