"""Reads a whole system, with its load, wind and solar, from a PyPSA network."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.flexibility import Batteries, Roster
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import (
    Branches,
    Fleet,
    PlacedPlants,
    PlantCosts,
    Plants,
    System,
    Units,
)
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.added_plants import Added
from scenario_dispatch.readers.calendar import with_other_load
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.plausibility import warn_of_islands
from scenario_dispatch.readers.pypsa.branches import read_lines, read_links, read_topology
from scenario_dispatch.readers.pypsa.contents import Contents
from scenario_dispatch.readers.pypsa.facts import state_copper_plate, state_facts
from scenario_dispatch.readers.pypsa.fleet import read_fleet
from scenario_dispatch.readers.pypsa.network import Network, files_of, source_of
from scenario_dispatch.readers.pypsa.snapshots import UTC_OFFSET
from scenario_dispatch.readers.sources import OwnTerms, Part, SystemSource
from scenario_dispatch.readers.unit_kinds import starts_quickly

MOST_FROM_MEAN_PER_MWH = 5.0  # a plant's cost, on the copper plate


class PypsaNetwork(SystemSource):
    """`given` is a netCDF file, a CSV folder or a `pypsa.Network`.

    Every series of the network always applies, so `renewable_series` changes nothing.
    """

    def __init__(self, given: Any, plants: Added | None = None, solar: Added | None = None) -> None:
        self._given, self._wind, self._solar = given, plants or {}, solar
        self._source = source_of(given)
        self.own_load = f"that of {self._source}"
        self.own_wind = f"that of {self._source}, which does not say whether it is metered"
        self.own_solar = self.own_wind

    @cached_property
    def _contents(self) -> Contents:
        return Contents(Network(self._given), self._wind, self._solar)

    def files(self, *parts: Part) -> list[Path]:
        return files_of(Path(self._given).expanduser())

    def system(
        self,
        interval_minutes: int,
        network: bool,
        renewable_series: bool,
        load: Series | None = None,
    ) -> System:
        contents, own_load = self._contents, load or self.load(interval_minutes)
        links = read_links(contents.network, contents.buses)
        units, fuels, buses = contents.units, contents.fuels(), contents.buses.buses()
        is_quick = np.array([starts_quickly([fuel]) for fuel in fuels.name.tolist()])
        system = System(
            units=units,
            plants=self.plants(needed=False),
            buses=buses,
            lines=read_lines(contents.network, contents.buses) if network else Branches.none(),
            links=links,
            load=own_load,
            unit_series=contents.unit_series(own_load),
            inventory=contents.inventory(),
            roster=Roster(
                self._source,
                buses.name,
                units.name[contents.kinds != "solar"],
                units.name[is_quick & (contents.kinds == "thermal")],
                uses_storage=self._terms.uses_storage,
            ),
            fuels=fuels,
            plant_costs=self._terms.plant_costs,
            utc_offset=UTC_OFFSET,
        )
        state_facts(contents)
        if network and system.is_network:
            warn_of_islands(system.lines, buses.name.tolist(), self._source)
        else:
            self._require_alike_plants(system.plant_costs)
            state_copper_plate(contents, read_topology(contents.network, contents.buses))
            system = system.flattened()
        return system if load is None else with_other_load(system, load)

    def size(self) -> tuple[int, int]:
        contents = self._contents
        plants = sum(len(table.plants.name) for table in contents.plants.values())
        return len(contents.buses.names), len(contents.units.name) + plants

    def plants(self, key: str = "wind", *, needed: bool = True) -> Plants:
        table = self._contents.plants[key]
        if needed:
            table.require_some()
        return table.plants

    def placed_plants(self) -> PlacedPlants:
        plants, buses = self.plants(), self._contents.buses.buses()
        latitude, longitude = buses.latitude[plants.bus], buses.longitude[plants.bus]
        if np.isnan(latitude).any():
            bus = str(buses.name[plants.bus[first_true(np.isnan(latitude))]])
            raise StudyError(
                f"{self._source}: Bus {bus!r} has wind but no coordinates, and WIND Toolkit sites "
                "are chosen by distance. Give its longitude as x, and its latitude as y."
            )
        return PlacedPlants(plants.name, plants.capacity_mw, latitude, longitude)

    def load(self, interval_minutes: int) -> Series:
        contents = self._contents
        return contents.network.snapshots.series(contents.buses.area_load_mw, interval_minutes)

    def wind(self, interval_minutes: int) -> Profiles:
        return self._profiles("wind", interval_minutes)

    def solar(self, interval_minutes: int) -> Profiles:
        return self._profiles("solar", interval_minutes)

    def curves(self, units: Units, renewable_series: bool) -> list[Curve]:
        return self._contents.curves

    def fleet(self, units: Units, renewable_series: bool) -> Fleet:
        contents = self._contents
        generators, hours = contents.generators.table, contents.network.snapshots.hours
        return read_fleet(generators, units, contents.fuels().name, contents.curves, hours)

    def batteries(self, interval_minutes: int) -> Batteries:
        storage = self._contents.storage
        try:
            return storage.batteries()
        except StudyError as error:
            way_out = "To leave all batteries out, set `balancing.system_batteries: false`."
            raise StudyError(f"{error} {way_out}") from None

    def own_terms(self) -> OwnTerms:
        return self._terms

    @cached_property
    def _terms(self) -> OwnTerms:
        contents = self._contents
        is_curved = any(curve.corners_mw is None for curve in contents.curves)
        return OwnTerms(
            uses_storage=len(contents.storage) > 0,
            cost_curves="segments" if is_curved else None,
            plant_costs=contents.plant_costs(),
            committable_units=int(contents.generators.table.flags("committable").sum()),
        )

    def _profiles(self, kind: str, interval_minutes: int) -> Profiles:
        plants = self.plants(kind)
        output_mw, series = self._contents.plants[kind].output()
        output = self._contents.network.snapshots.series(output_mw, interval_minutes)
        profiles = Profiles.of(output, self._source, plants.name, plants.capacity_mw, kind)
        return replace(profiles, series=series)

    def _require_alike_plants(self, costs: PlantCosts) -> None:
        for table in self._contents.plants.values():
            is_far = np.abs(costs.above_mean(table.plants)) > MOST_FROM_MEAN_PER_MWH
            if is_far.any():
                name = str(table.plants.name[first_true(is_far)])
                raise StudyError(
                    f"{self._source}: the marginal_cost of {name!r} is over "
                    f"{MOST_FROM_MEAN_PER_MWH:g} $/MWh from {costs.mean_per_mwh:.4g}, which is the "
                    "one cost of all plants on the copper plate. Set `network: dc`, or give them "
                    "one cost, of 0 or more."
                )
