"""The network in a day's commitment. A line's limit enters in the hours in which it binds."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.system import System

OVERLOAD_MW = 1e-3
NEARLY_FULL = 0.85  # of its rating: once a line overloads, its limit enters in such hours too


class Network:
    """Shares the model's totals out over the buses and plants."""

    def __init__(
        self,
        m: pyo.ConcreteModel,
        system: System,
        load_mw: Floats,
        plant_mw: Floats,
        plant_bus: Ints,
    ) -> None:
        """`load_mw` is (hours, buses), and `plant_mw` is (hours, plants) of wind and solar."""
        self._grid = grid = Grid.of(system)
        links, buses, plants = system.links, range(load_mw.shape[1]), range(len(plant_bus))
        self._block = b = m.network = pyo.Block()
        b.plant_mw = pyo.Var(m.hours, plants, bounds=lambda b, t, w: (0, plant_mw[t, w]))
        b.unserved_mw = pyo.Var(m.hours, buses, bounds=lambda b, t, q: (0, max(load_mw[t, q], 0)))
        b.excess_mw = pyo.Var(m.hours, buses, bounds=(0, None))
        b.link_mw = pyo.Var(
            m.hours,
            range(len(links.name)),
            bounds=lambda b, t, k: (links.least_mw[k], links.rating_mw[k]),
        )
        b.injection_mw = pyo.Var(m.hours, buses)
        b.rules, b.flow_limit = pyo.ConstraintList(), pyo.ConstraintList()
        for t in m.hours:
            b.rules.add(sum(b.plant_mw[t, w] for w in plants) == m.wind_mw[t])
            b.rules.add(sum(b.unserved_mw[t, q] for q in buses) == m.unserved_mw[t])
            b.rules.add(sum(b.excess_mw[t, q] for q in buses) == m.excess_mw[t])
            at_bus: list[Any] = [b.unserved_mw[t, q] - b.excess_mw[t, q] for q in buses]
            for g, q in enumerate(system.units.bus):
                at_bus[q] += m.unit[g].output_mw[t] if g in m.slow else m.free_mw[t, g]
            for w, q in enumerate(plant_bus):
                at_bus[q] += b.plant_mw[t, w]
            for k, (start, end) in enumerate(zip(links.from_bus, links.to_bus, strict=True)):
                at_bus[start] -= b.link_mw[t, k]
                at_bus[end] += b.link_mw[t, k]
            for q in buses:
                b.rules.add(b.injection_mw[t, q] == at_bus[q] - load_mw[t, q])
            for island in range(1, grid.island.max() + 1):  # the first follows from the total
                b.rules.add(self._injected(t, 1.0 * (grid.island == island)) == 0)
        self._is_held = np.zeros((len(load_mw), len(grid.rating_mw)), bool)

    def add_overloaded(self) -> bool:
        """Add limits that the model's solution breaks, and say whether there were any."""
        grid, block = self._grid, self._block
        injection_mw = np.array([mw.value for mw in block.injection_mw.values()])
        flow_mw = np.abs(grid.flows.at(injection_mw.reshape(len(self._is_held), -1)))
        is_over = (flow_mw > grid.rating_mw + OVERLOAD_MW) & ~self._is_held
        is_new = is_over.any(axis=0) & (flow_mw > NEARLY_FULL * grid.rating_mw) & ~self._is_held
        for t, line in np.argwhere(is_new).tolist():
            flow = self._injected(t, grid.flows.ptdf(line)) + grid.flows.loop_mw[line].item()
            rating_mw = grid.rating_mw[line].item()
            block.flow_limit.add(pyo.inequality(-rating_mw, flow, rating_mw))
        self._is_held |= is_new
        return bool(is_new.any())

    def _injected(self, t: int, share: Floats) -> Any:
        return sum(s * self._block.injection_mw[t, q] for q, s in enumerate(share.tolist()) if s)
