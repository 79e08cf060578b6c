"""Sorts a network's components into units, plants and storage."""

from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts
from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.fuels import Fuels
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import Inventory, PlantCosts, Units, UnitSeries
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.added_plants import Added
from scenario_dispatch.readers.pypsa.buses import BusTable
from scenario_dispatch.readers.pypsa.components import Components
from scenario_dispatch.readers.pypsa.emissions import read_fuels
from scenario_dispatch.readers.pypsa.generators import (
    Dispatched,
    kinds_of,
    read_generators,
    sheds_load,
)
from scenario_dispatch.readers.pypsa.hydro import is_reservoir, read_hydro
from scenario_dispatch.readers.pypsa.network import Network
from scenario_dispatch.readers.pypsa.plants import PlantTable
from scenario_dispatch.readers.pypsa.storage import Storage


class Contents:
    """If `solar` is None, the solar generators are units that follow their series."""

    def __init__(self, network: Network, wind: Added, solar: Added | None) -> None:
        self.network = network
        generators = network.components("Generator")
        is_shedding = sheds_load(generators)
        self.shedding = generators.chosen(is_shedding).built()
        generators = generators.chosen(~is_shedding)
        self.buses = BusTable(network, generators.built())

        kinds = kinds_of(generators)
        added = {"wind": wind} if solar is None else {"wind": wind, "solar": solar}
        for kind, plants in added.items():
            generators.refuse(
                np.isin(generators.name, list(plants)) & (kinds != kind),
                f"is named under `{kind}.plants`, but its carrier does not say {kind}. Change its "
                "carrier, or rename the plant.",
            )
        self.plants = {
            kind: PlantTable(generators.chosen(kinds == kind), plants, kind, self.buses)
            for kind, plants in added.items()
        }
        is_unit = ~np.isin(kinds, list(added)) & (generators.nominal > 0)
        self._unit_table, self._unit_kinds = generators.chosen(is_unit), kinds[is_unit]

    @cached_property
    def generators(self) -> Dispatched:
        """Those that are units."""
        return read_generators(self._unit_table, self.network, self.buses)

    @cached_property
    def hydro(self) -> Dispatched:
        storage_units = self.network.components("StorageUnit").built()
        reservoirs = storage_units.chosen(is_reservoir(storage_units))
        return read_hydro(reservoirs, self.network, self.buses)

    @cached_property
    def storage(self) -> Storage:
        return Storage(self.network, self.buses)

    @cached_property
    def units(self) -> Units:
        """The generators, and then the reservoirs."""
        first, second = self.generators.units, self.hydro.units
        if not (self.kinds != "solar").any():
            raise StudyError(
                f"{self.network.source}: has no generator with a capacity, other than wind and "
                "solar, so there is no dispatch to decide ahead. Give one a p_nom, or solve the "
                "network if it is to build one."
            )
        # A generator and a storage unit may share a name.
        is_taken = np.isin(second.name, self.network.components("Generator").name)
        own_names = np.where(is_taken, np.char.add(second.name, " reservoir"), second.name)
        return Units(
            name=np.append(first.name, own_names),
            bus=np.append(first.bus, second.bus),
            min_mw=np.append(first.min_mw, second.min_mw),
            max_mw=np.append(first.max_mw, second.max_mw),
            ramp_mw_per_minute=np.append(first.ramp_mw_per_minute, second.ramp_mw_per_minute),
            cost_per_mwh=np.append(first.cost_per_mwh, second.cost_per_mwh),
        )

    @cached_property
    def kinds(self) -> Texts:
        """Of the units."""
        return np.append(self._unit_kinds, np.full(len(self.hydro.table), "hydro"))

    @property
    def has_other_series(self) -> Bools:
        """Of the generators that are units: it has a series, but is neither solar nor hydro."""
        return np.asarray(self._unit_table.varies("p_max_pu") & (self._unit_kinds == "thermal"))

    @property
    def curves(self) -> list[Curve]:
        return self.generators.curves + self.hydro.curves

    def unit_series(self, load: Series) -> UnitSeries:
        first, second = self.generators, self.hydro
        has_series = np.append(first.has_series, np.ones(len(second.table), bool))
        if not has_series.any():
            return UnitSeries.none(load)
        lower_mw = np.hstack([first.lower_mw[:, first.has_series], second.lower_mw])
        upper_mw = np.hstack([first.upper_mw[:, first.has_series], second.upper_mw])
        has_ramp = np.isfinite(self.units.ramp_mw_per_minute)
        return UnitSeries(
            unit=np.flatnonzero(has_series),
            min_mw=self.network.snapshots.series(lower_mw, load.interval_minutes),
            max_mw=self.network.snapshots.series(upper_mw, load.interval_minutes),
            is_thermal=(has_ramp | (self.kinds == "thermal"))[has_series],
        )

    def fuels(self) -> Fuels:
        plants = [table.followed for table in self.plants.values()]
        carriers = self.network.components("Carrier")
        return read_fuels(carriers, self._unit_table, self.hydro.table, plants)

    def plant_costs(self) -> PlantCosts:
        """It names the solar units too, because a window may take them as plants."""
        tables = self.plants.values()
        name = np.concatenate([table.plants.name for table in tables])
        capacity_mw = np.concatenate([table.plants.capacity_mw for table in tables])
        per_mwh = np.concatenate([table.cost_per_mwh for table in tables])
        mean_per_mwh = np.average(per_mwh, weights=capacity_mw) if len(name) else 0.0
        solar = self._unit_table.chosen(self._unit_kinds == "solar")
        # Rounded, so that plants of one cost differ from their mean by nothing.
        return PlantCosts(
            mean_per_mwh=max(float(np.round(mean_per_mwh, 9)), 0.0),
            name=np.append(name, solar.name),
            per_mwh=np.append(per_mwh, solar.steady("marginal_cost")).round(9),
        )

    def inventory(self) -> Inventory:
        def listed(table: Components, taken_as: str, capacity_mw: Floats | float) -> Inventory:
            count = len(table)
            return Inventory(table.label, np.full(count, taken_as), np.full(count, capacity_mw))

        roles = np.where(self.has_other_series, "a known series", self._unit_kinds)
        parts = [
            Inventory(self._unit_table.label, roles, self._unit_table.nominal),
            listed(self.hydro.table, "hydro, limited by its inflow", self.hydro.table.nominal),
            self.storage.inventory(),
            listed(self.shedding, "left out: costs.loss_of_load replaces it", np.nan),
        ]
        for kind, table in self.plants.items():
            built = listed(table.built, kind, table.plants.capacity_mw[: len(table.built)])
            parts += [
                table.added.listed_in(built),
                listed(table.unbuilt, "left out: no capacity", 0.0),
            ]
        return Inventory(
            label=np.concatenate([part.label for part in parts]).astype(str),
            taken_as=np.concatenate([part.taken_as for part in parts]).astype(str),
            capacity_mw=np.concatenate([part.capacity_mw for part in parts]),
        )
