"""Reads storage units, and stores with their links, as batteries."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.data.system import Inventory
from scenario_dispatch.readers.pypsa.branches import link_limits_mw
from scenario_dispatch.readers.pypsa.buses import BusTable
from scenario_dispatch.readers.pypsa.components import Components
from scenario_dispatch.readers.pypsa.hydro import OF_STORAGE_UNIT, is_reservoir
from scenario_dispatch.readers.pypsa.network import Network

OF_STORE = ("bus", "e_min_pu", "e_max_pu", "e_initial", "e_cyclic", "marginal_cost")


@dataclass(frozen=True)
class Way:
    """How a store is charged, or discharged. Power and cost are those at the grid's end."""

    bus: int
    power_mw: float
    efficiency: float
    cost_per_mwh: float


class Storage:
    """A store with links that make no battery is refused at once, and all else by `batteries`."""

    def __init__(self, network: Network, buses: BusTable) -> None:
        self._network, self._buses = network, buses
        units = network.components("StorageUnit").built()
        units = units.chosen(~is_reservoir(units))
        self._units = units.chosen(units.steady("max_hours") > 0)
        self._stores, self._charging, self._discharge = self._stores_with_ways()

    def __len__(self) -> int:
        return len(self._units) + len(self._stores)

    def inventory(self) -> Inventory:
        power_mw = np.append(self._units.nominal, [way.power_mw for way in self._discharge])
        labels = np.append(self._units.label, self._stores.label)
        return Inventory(labels, np.full(len(self), "storage"), power_mw)

    def batteries(self) -> Batteries:
        of_units, of_stores = self._of_units(), self._of_stores()
        is_taken = np.isin(of_stores.name, of_units.name)
        names = np.where(is_taken, np.char.add(of_stores.name, " store"), of_stores.name)
        return of_units.beside(replace(of_stores, name=names))

    def _of_units(self) -> Batteries:
        units = self._units
        units.require_only((*OF_STORAGE_UNIT, "spill_cost"))
        energy_mwh = units.steady("max_hours") * units.nominal
        is_cyclic = units.flags("cyclic_state_of_charge")
        batteries = Batteries(
            name=units.name,
            bus=self._buses.index(units),
            power_mw=units.steady("p_max_pu") * units.nominal,
            charging_mw=-units.steady("p_min_pu") * units.nominal,
            energy_mwh=energy_mwh,
            least_mwh=np.zeros(len(units)),
            initial_mwh=np.where(
                is_cyclic, energy_mwh / 2, units.steady("state_of_charge_initial")
            ),
            charging_efficiency=units.steady("efficiency_store"),
            discharge_efficiency=units.steady("efficiency_dispatch"),
            charging_cost_per_mwh=np.zeros(len(units)),
            discharge_cost_per_mwh=units.steady("marginal_cost"),
        )
        return _checked(batteries, units)

    def _of_stores(self) -> Batteries:
        stores = self._stores
        stores.require_only(OF_STORE)
        energy_mwh = stores.steady("e_max_pu") * stores.nominal
        least_mwh = stores.steady("e_min_pu") * stores.nominal
        half_mwh = np.maximum(energy_mwh / 2, least_mwh)

        def of(ways: list[Way], name: str) -> Floats:
            return np.array([getattr(way, name) for way in ways], float)

        charging, discharge = self._charging, self._discharge
        charged, discharged = of(charging, "efficiency"), of(discharge, "efficiency")
        # A store's own cost is paid on what leaves it, and paid back on what enters.
        own_per_mwh = stores.steady("marginal_cost")
        # An unlimited way can do no more than fill or empty it in one snapshot.
        whole_mw = energy_mwh / self._network.snapshots.hours if len(stores) else energy_mwh
        batteries = Batteries(
            name=stores.name,
            bus=of(charging, "bus").astype(np.int64),
            power_mw=np.minimum(of(discharge, "power_mw"), whole_mw),
            charging_mw=np.minimum(of(charging, "power_mw"), whole_mw / charged),
            energy_mwh=energy_mwh,
            least_mwh=least_mwh,
            initial_mwh=np.where(stores.flags("e_cyclic"), half_mwh, stores.steady("e_initial")),
            charging_efficiency=charged,
            discharge_efficiency=discharged,
            charging_cost_per_mwh=of(charging, "cost_per_mwh") - own_per_mwh * charged,
            discharge_cost_per_mwh=of(discharge, "cost_per_mwh") + own_per_mwh / discharged,
        )
        return _checked(batteries, stores)

    def _stores_with_ways(self) -> tuple[Components, list[Way], list[Way]]:
        """The stores that can be both charged and discharged. No other changes the dispatch."""
        stores = self._network.components("Store").built()
        own_bus = stores.texts("bus")
        is_apart = np.isin(own_bus, self._buses.of_stores)
        ways_in, ways_out = self._ways(set(own_bus[is_apart].tolist()))
        on_grid = stores.chosen(~is_apart)
        for name, bus in zip(on_grid.texts("bus"), self._buses.index(on_grid), strict=True):
            ways_in[name] = ways_out[name] = [Way(int(bus), np.inf, 1.0, 0.0)]

        def each(is_so: list[bool]) -> Bools:
            return np.array(is_so, bool)

        has_in, has_out = (each([bool(ways[q]) for q in own_bus]) for ways in (ways_in, ways_out))
        # A cyclic store that lacks either way can do nothing. Any other may be emptied, or filled.
        is_open = ~stores.flags("e_cyclic")
        has_stock = stores.steady("e_initial") > stores.series("e_min_pu").min(axis=0).clip(max=0)
        stores.refuse(
            is_open & has_out & ~has_in & has_stock,
            "is a stock of fuel, which is not modelled. Write it and its link as a generator.",
        )
        stores.refuse(
            is_open & has_in & ~has_out,
            "can only be charged, which is not modelled. Remove it and its link, and give the "
            "power that it draws as a load.",
        )
        is_shared = is_apart & stores.static.bus.duplicated(keep=False).to_numpy()
        is_plain = each([_is_one_pair(ways_in[q], ways_out[q]) for q in own_bus]) & ~is_shared
        stores.refuse(
            has_in & has_out & ~is_plain,
            "is not a battery, because its bus has other stores, or more links than one from and "
            "one to the same bus. Give each store a bus of its own, with two such links.",
        )
        stores = stores.chosen(has_in & has_out)
        own_bus = stores.texts("bus")
        return stores, [ways_in[q][0] for q in own_bus], [ways_out[q][0] for q in own_bus]

    def _ways(self, with_energy: set[str]) -> tuple[dict[str, list[Way]], dict[str, list[Way]]]:
        """The ways into and out of each store's bus. A link that runs both ways is one of each."""
        ways_in: dict[str, list[Way]] = defaultdict(list)
        ways_out: dict[str, list[Way]] = defaultdict(list)
        all_links = self._network.components("Link").built()
        for own_end, grid_end in (("bus1", "bus0"), ("bus0", "bus1")):
            links = all_links.chosen(np.isin(all_links.texts(own_end), self._buses.of_stores))
            grid_bus = self._buses.index(links, grid_end)
            least_mw, most_mw = link_limits_mw(links)
            efficiency, cost_per_mwh = links.steady("efficiency"), links.steady("marginal_cost")
            links.refuse(
                (least_mw > 0) | (most_mw < 0) | (efficiency <= 0),
                "must always run, or has no efficiency, which is not modelled at a store. Give it "
                "limits that allow 0, and an efficiency above 0.",
            )
            for k, own_bus in enumerate(links.texts(own_end).tolist()):
                # At the grid's end, a MW of the link's own flow is this much.
                scale = 1.0 if grid_end == "bus0" else efficiency[k]
                bus, per_mwh = int(grid_bus[k]), cost_per_mwh[k] / scale
                forward = Way(bus, most_mw[k] * scale, efficiency[k], per_mwh)
                backward = Way(bus, -least_mw[k] * scale, 1 / efficiency[k], -per_mwh)
                way_in, way_out = (forward, backward) if grid_end == "bus0" else (backward, forward)
                ways_in[own_bus] += [way_in] if way_in.power_mw > 0 else []
                ways_out[own_bus] += [way_out] if way_out.power_mw > 0 else []
        for own_bus in ways_in.keys() - with_energy:
            all_links.refuse(
                (all_links.texts("bus1") == own_bus)
                & _joins_buses(ways_in[own_bus], ways_out[own_bus]),
                f"passes power through {own_bus!r}, which has a store without capacity. Remove "
                "that store.",
            )
        return ways_in, ways_out


def _is_one_pair(ways_in: list[Way], ways_out: list[Way]) -> bool:
    return len(ways_in) == len(ways_out) == 1 and not _joins_buses(ways_in, ways_out)


def _joins_buses(ways_in: list[Way], ways_out: list[Way]) -> bool:
    return any(way_in.bus != way_out.bus for way_in in ways_in for way_out in ways_out)


def _checked(batteries: Batteries, table: Components) -> Batteries:
    efficiencies = np.array([batteries.charging_efficiency, batteries.discharge_efficiency])
    table.refuse(
        ((efficiencies <= 0) | (efficiencies > 1)).any(axis=0),
        "has an efficiency, in or out, that is not above 0 and at most 1. A link with losses that "
        "runs both ways gains energy in one of them, so give a link for each way.",
    )
    sizes = np.array([batteries.power_mw, batteries.energy_mwh])
    table.refuse(
        ((sizes <= 0) | np.isinf(sizes)).any(axis=0) | (batteries.least_mwh < 0),
        "needs a power and an energy that are above 0 and finite, and no negative e_min_pu.",
    )
    table.refuse(
        (batteries.initial_mwh < batteries.least_mwh)
        | (batteries.initial_mwh > batteries.energy_mwh),
        "starts with a charge outside its limits. Correct that charge, or make it cyclic.",
    )
    return batteries
