"""Adds the network to a day's commitment. A line's limit is added only where it is needed."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.system import System

OVERLOAD_TOLERANCE_MW = 1e-3
# Once a line is overloaded in any hour, its limit is added in every hour in which its flow is above
# this share of its rating. That saves solving again for each such hour.
NEARLY_FULL = 0.85


class Network:
    """Divides the copper plate's totals among the buses and plants, and limits the flows."""

    def __init__(
        self,
        model: pyo.ConcreteModel,
        system: System,
        load_mw: Floats,
        plant_mw: Floats,
        plant_bus: Ints,
    ) -> None:
        """`load_mw` is (hours, buses), and `plant_mw` is (hours, plants) of wind and solar."""
        self._grid = Grid.of(system)
        line_count = len(self._grid.rating_mw)
        self._has_limit = np.zeros((len(load_mw), line_count), bool)  # (hours, lines)
        hours = model.hours
        links = system.links
        buses = range(load_mw.shape[1])
        plants = range(len(plant_bus))

        block = pyo.Block()
        model.network = block
        self._block = block
        block.plant_mw = pyo.Var(hours, plants, bounds=lambda _, t, w: (0, plant_mw[t, w]))
        block.unserved_mw = pyo.Var(hours, buses, bounds=lambda _, t, q: (0, max(load_mw[t, q], 0)))
        block.excess_mw = pyo.Var(hours, buses, bounds=(0, None))
        block.link_mw = pyo.Var(
            hours,
            range(len(links.name)),
            bounds=lambda _, t, k: (links.least_mw[k], links.rating_mw[k]),
        )
        block.injection_mw = pyo.Var(hours, buses)
        block.rules = pyo.ConstraintList()
        block.flow_limit = pyo.ConstraintList()
        for t in hours:
            block.rules.add(sum(block.plant_mw[t, w] for w in plants) == model.wind_mw[t])
            block.rules.add(sum(block.unserved_mw[t, q] for q in buses) == model.unserved_mw[t])
            block.rules.add(sum(block.excess_mw[t, q] for q in buses) == model.excess_mw[t])
            supply_mw = _supply_by_bus_mw(model, system, plant_bus, t)
            for q in buses:
                block.rules.add(block.injection_mw[t, q] == supply_mw[q] - load_mw[t, q])
            # The first island's balance follows from the others' and from the total.
            for island in range(1, self._grid.islands):
                in_island = self._grid.in_island(island)
                block.rules.add(self._weighted_injection_mw(t, in_island) == 0)

    def add_overloaded(self) -> bool:
        """Add the limits that the model's solution exceeds. Returns whether there were any."""
        grid = self._grid
        injection_mw = np.array([variable.value for variable in self._block.injection_mw.values()])
        flow_mw = np.abs(grid.flows.at(injection_mw.reshape(len(self._has_limit), -1)))
        is_overloaded = (flow_mw > grid.rating_mw + OVERLOAD_TOLERANCE_MW) & ~self._has_limit
        is_nearly_full = flow_mw > NEARLY_FULL * grid.rating_mw
        needs_limit = is_overloaded.any(axis=0) & is_nearly_full & ~self._has_limit
        for t, line in np.argwhere(needs_limit).tolist():
            loop_mw = grid.flows.loop_mw[line].item()
            line_mw = self._weighted_injection_mw(t, grid.flows.ptdf(line)) + loop_mw
            rating_mw = grid.rating_mw[line].item()
            self._block.flow_limit.add(pyo.inequality(-rating_mw, line_mw, rating_mw))
        self._has_limit |= needs_limit
        return bool(needs_limit.any())

    def _weighted_injection_mw(self, t: int, weights: Floats) -> Any:
        injection_mw = self._block.injection_mw
        return sum(
            weight * injection_mw[t, q] for q, weight in enumerate(weights.tolist()) if weight
        )


def _supply_by_bus_mw(
    model: pyo.ConcreteModel, system: System, plant_bus: Ints, t: int
) -> list[Any]:
    """For each bus, the expression of all that serves its load in hour t, apart from AC lines."""
    block = model.network
    links = system.links
    buses = range(len(system.buses.name))
    supply_mw = [block.unserved_mw[t, q] - block.excess_mw[t, q] for q in buses]
    for g, q in enumerate(system.units.bus):
        supply_mw[q] += model.unit[g].output_mw[t] if g in model.slow else model.free_mw[t, g]
    for w, q in enumerate(plant_bus):
        supply_mw[q] += block.plant_mw[t, w]
    for k, (from_bus, to_bus) in enumerate(zip(links.from_bus, links.to_bus, strict=True)):
        supply_mw[from_bus] -= block.link_mw[t, k]
        supply_mw[to_bus] += block.link_mw[t, k]
    return supply_mw
