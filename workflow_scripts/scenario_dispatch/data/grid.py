"""DC power flow: islands, and the share of each injection that each line carries."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.system import Branches, System
from scenario_dispatch.errors import StudyError

TOLERANCE_MW = 1e-5


@dataclass(frozen=True, eq=False)
class Grid:
    """The sparse incidence matrices are (things, buses): `mw @ matrix` puts MW on the buses."""

    island: Ints  # (buses,) numbered from 0
    rating_mw: Floats  # (lines,)
    flows: "Flows"
    recourse_buses: Ints  # those at which the model may shed load or take up excess
    buses: Any
    units: Any
    plants: Any
    areas: Any  # the shares of each uncertain load
    links: Any  # its efficiency at the receiving end, -1 at the sending end
    alike_plants: Ints  # (plants,) those of one island and one cost have the same number

    @classmethod
    def of(cls, system: System) -> "Grid":
        lines, links = system.lines, system.links
        count = len(system.buses.name)
        at_bus = sparse.eye_array(count, format="csr")
        first_bus = lines.first_bus_of_island(count)
        received = sparse.diags_array(links.efficiency) @ at_bus[links.to_bus]
        plants = system.plants
        kinds = np.column_stack([first_bus[plants.bus], system.plant_costs.above_mean(plants)])
        return cls(
            island=np.unique(first_bus, return_inverse=True)[1],
            rating_mw=lines.rating_mw,
            flows=Flows(lines, at_bus, np.flatnonzero(first_bus != np.arange(count))),
            recourse_buses=np.arange(count),
            buses=at_bus,
            units=at_bus[system.units.bus],
            plants=at_bus[plants.bus],
            areas=sparse.csr_array(system.load_error_share.reshape(-1, count)),
            links=received - at_bus[links.from_bus],
            alike_plants=np.unique(kinds, axis=0, return_inverse=True)[1],
        )

    @property
    def islands(self) -> int:
        return int(self.island.max()) + 1

    def in_island(self, island: int) -> Floats:
        """Return 1 for each bus of that island, and 0 for the others."""
        return np.asarray(1.0 * (self.island == island))

    @property
    def lacks_recourse(self) -> bool:
        return len(self.recourse_buses) < len(self.island)

    @cached_property
    def recourse(self) -> Any:
        return self.buses[self.recourse_buses]

    def with_recourse_at(self, buses: Iterable[int]) -> "Grid":
        return replace(self, recourse_buses=np.array(sorted(buses), dtype=np.int64))

    def overloaded(self, injection_mw: Floats, held: Collection[int] = ()) -> set[int]:
        """Return the few most overloaded lines of each case, apart from those `held` already."""
        over_mw = np.abs(self.flows.at(injection_mw)) - self.rating_mw
        over_mw[:, list(held)] = 0.0
        over_mw = over_mw[over_mw.max(axis=1) > TOLERANCE_MW]
        # Compiling again takes longer on a larger grid, so more lines enter at once.
        worst = np.argsort(-over_mw, axis=1)[:, : 1 + len(self.island) // 500]
        return set(worst[np.take_along_axis(over_mw, worst, axis=1) > TOLERANCE_MW].tolist())


class Flows:
    """Flows from one sparse factorisation. Angles are measured from each island's first bus."""

    def __init__(self, lines: Branches, at_bus: Any, free: Ints) -> None:
        self._free = free
        self._buses = at_bus.shape[0]
        incidence = at_bus[lines.from_bus] - at_bus[lines.to_bus]
        self._per_angle = sparse.diags_array(1 / lines.reactance) @ incidence[:, free]
        self._shares: dict[int, Floats] = {}
        # What phase shifters drive around the network without any injection, (lines,).
        self.loop_mw = np.zeros(len(lines.name))
        if not free.size:
            return
        from scipy.sparse.linalg import splu  # slow to import, and unused on the copper plate

        susceptance = sparse.csc_array(incidence[:, free].T @ self._per_angle)
        try:  # told of the symmetry, it keeps a third as many entries
            self._factors = splu(susceptance, "MMD_AT_PLUS_A", options={"SymmetricMode": True})
        except RuntimeError:
            raise StudyError(
                "system.path: negative reactances cancel the others, so the flows are not "
                "determined. Merge each series capacitor with its line."
            ) from None
        self.loop_mw = lines.shifted_mw - self.at(lines.shifted_mw[None] @ incidence)[0]

    def at(self, injection_mw: Floats) -> Floats:
        """Return the flows, (cases, lines), of net injections, (cases, buses)."""
        if not self._free.size:
            return np.zeros((len(injection_mw), 0))
        angles = self._factors.solve(injection_mw[:, self._free].T)
        return np.asarray((self._per_angle @ angles).T + self.loop_mw)

    def ptdf(self, line: int) -> Floats:
        """Return the share of each bus's injection that the line carries."""
        if line not in self._shares:
            share = np.zeros(self._buses)
            share[self._free] = self._factors.solve(self._per_angle[[line]].toarray()[0])
            self._shares[line] = np.where(np.abs(share) < 1e-9, 0.0, share)
        return self._shares[line]
