"""Reads a whole system, with its load, wind and solar, from a folder in the RTS-GMLC layout."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from scenario_dispatch.common.files import PathLike
from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import Branches, Fleet, PlacedPlants, Plants, System, Units
from scenario_dispatch.readers.added_plants import Added, AddedPlants, profiles_like
from scenario_dispatch.readers.calendar import matched_profiles, with_other_load, year_of
from scenario_dispatch.readers.rts_gmlc.branches import read_lines, read_links
from scenario_dispatch.readers.rts_gmlc.buses import BusTable, single_bus
from scenario_dispatch.readers.rts_gmlc.generator_series import GeneratorSeries
from scenario_dispatch.readers.rts_gmlc.generators import GeneratorTable
from scenario_dispatch.readers.rts_gmlc.initial_status import with_initial_status
from scenario_dispatch.readers.rts_gmlc.layout import Layout
from scenario_dispatch.readers.rts_gmlc.load import AreaLoad
from scenario_dispatch.readers.rts_gmlc.pointers import LOAD, MAX_OUTPUT, Pointer
from scenario_dispatch.readers.rts_gmlc.unused import unused_files
from scenario_dispatch.readers.sources import Part, SystemSource

_ADDED_PLANTS = "; added plants take RTS-GMLC's simulated capacity factors in turn"


class SystemFolder(SystemSource):
    """Puts a system together from the folder's tables. Each table is read by a module of its own.

    A `path` of None is the packaged RTS-GMLC. `plants` and `solar` are the wind and solar plants
    that the config adds. Unless `solar` is None, solar generators are plants, like the wind
    plants, and are never among the dispatched units.
    """

    def __init__(
        self, path: PathLike | None, plants: Added | None = None, solar: Added | None = None
    ) -> None:
        self._is_packaged = path is None
        self._origin = {"is_systems_own": True, "system_path": str(path or "")}
        self._added = AddedPlants(plants, solar)
        self._solar_as_plants = solar is not None

        self._layout = Layout(path)
        self._buses = BusTable(self._layout.file("bus.csv"))
        self._generators = GeneratorTable(self._layout, self._buses)
        self._load = AreaLoad(self._layout, self._buses)
        self._series = GeneratorSeries(self._layout, self._generators)
        self._files: dict[tuple[Part, ...], list[Path]] = {}

        if self._is_packaged:
            self.own_load = "RTS-GMLC's"
            origin = "simulated, RTS-GMLC's own"
        else:
            self.own_load = f"that of {path}"
            origin = f"that of {path}, which does not say whether it is metered"
        self.own_wind = origin + _ADDED_PLANTS if plants else origin
        self.own_solar = origin + _ADDED_PLANTS if solar else origin

    def system(
        self,
        interval_minutes: int,
        network: bool,
        renewable_series: bool,
        load: Series | None = None,
    ) -> System:
        solar_as_units = self._solar_as_units(renewable_series)
        units = self._generators.units(solar_as_units)
        inventory = self._generators.inventory(units, solar_as_units, self._solar_as_plants)

        has_other_load = load is not None
        if load is None:
            load = self.load(interval_minutes)
            area_peaks_mw = self._load.peaks_mw(load)
        else:
            area_peaks_mw = {}
        plants = self.plants(needed=False)
        limit_series = self._series.unit_limits(units, load, renewable_series, solar_as_units)

        if network:
            buses = self._buses.buses(area_peaks_mw)
            lines = read_lines(self._layout.file("branch.csv"), self._buses)
            links = read_links(self._layout.optional_file("dc_branch.csv"), self._buses)
        else:
            # The copper plate needs neither the branch files nor the buses' shares of the load.
            buses = single_bus(areas=len(area_peaks_mw))
            lines = Branches.none()
            links = Branches.none()
        system = System(
            units=units,
            plants=plants,
            buses=buses,
            lines=lines,
            links=links,
            load=load,
            unit_series=limit_series,
            inventory=self._added.listed_in(inventory),
            roster=self._generators.roster(),
            fuels=self._generators.fuels(units, solar_as_units),
        )
        if len(buses.name) == 1:
            system = system.flattened()
        return with_other_load(system, load) if has_other_load else system

    def size(self) -> tuple[int, int]:
        return len(self._buses.names), len(self._generators) + self._added.count("wind")

    def plants(self, key: str = "wind", *, needed: bool = True) -> Plants:
        own = self._generators.plants(key)
        source = self._generators.source
        return self._added.after(own, key, self._buses.names, source, needed=needed)

    def placed_plants(self) -> PlacedPlants:
        return self._buses.place(self.plants())

    def load(self, interval_minutes: int) -> Series:
        return self._load.read(interval_minutes).with_origin(**self._origin)

    def wind(self, interval_minutes: int) -> Profiles:
        return self._profiles("wind", interval_minutes)

    def solar(self, interval_minutes: int) -> Profiles:
        return self._profiles("solar", interval_minutes)

    def day_ahead(self, part: Part) -> Series | None:
        if part == "load":
            return self._load.read_day_ahead()
        if part in ("wind", "solar"):
            return self._series.read_day_ahead(self.plants(part))
        return None

    def names_day_ahead(self, part: Part) -> bool:
        if part == "load":
            return self._layout.has_both_pointers(LOAD, [one.name for one in self._load.pointers()])
        return self._layout.has_both_pointers(MAX_OUTPUT, self.plants(part).name.tolist())

    def fleet(self, units: Units, renewable_series: bool) -> Fleet:
        upper, lower = self._series.thermal_pointers()
        if pointer := next(iter(upper + lower), None):
            raise self._layout.error(
                pointer,
                f"the commitment cannot follow a series of the thermal unit {pointer.name}. Put # "
                "before the row, or set `commitment: none` and `decision: dispatch`.",
            )
        fleet = self._generators.fleet(units, self._solar_as_units(renewable_series))
        path = self._layout.optional_file("initial_status.csv")
        return with_initial_status(fleet, units, path) if path else fleet

    def curves(self, units: Units, renewable_series: bool) -> list[Curve]:
        return self._generators.curves(units, self._solar_as_units(renewable_series))

    def batteries(self, interval_minutes: int) -> Batteries:
        return self._generators.batteries(interval_minutes)

    def files(self, *parts: Part) -> list[Path]:
        if parts not in self._files:  # each of a study's variants asks
            self._files[parts] = self._find_files(parts)
        return list(self._files[parts])

    def _find_files(self, parts: Collection[Part]) -> list[Path]:
        pointers = self._pointers(parts)
        files = self._table_files(parts) + self._layout.data_files(pointers)
        for part in parts:
            if part in ("wind", "solar") and self._added.count(part) and not self._is_packaged:
                # Added plants take RTS-GMLC's series, moved to the dates of this system's load.
                files += SystemFolder(None).files(part)
                files += self._layout.data_files(self._pointers(["load"]))
        return files

    def unused(self, used: Collection[Path]) -> list[tuple[str, str]]:
        return unused_files(self._layout.folder, used)

    def _solar_as_units(self, renewable_series: bool) -> bool:
        return renewable_series and not self._solar_as_plants

    def _profiles(self, kind: str, interval_minutes: int) -> Profiles:
        """The output of the system's own wind or solar plants, and then of the added ones."""
        plants = self.plants(kind)
        if not self._added.count(kind):
            return self._series.read_profiles(kind, interval_minutes).with_origin(**self._origin)

        own_count = len(plants.name) - self._added.count(kind)
        added_plants = Plants(
            plants.name[own_count:], plants.bus[own_count:], plants.capacity_mw[own_count:]
        )
        added = profiles_like(SystemFolder(None)._profiles(kind, interval_minutes), added_plants)
        if not self._is_packaged:
            added = matched_profiles(
                added, self.load(interval_minutes), year_of(added.output.first_day)
            )
            # These series differ from the system's own, so they are numbered after them.
            added = replace(added, series=added.series + own_count)
        if own_count == 0:
            return added
        return self._series.read_profiles(kind, interval_minutes).beside(added)

    def _table_files(self, parts: Collection[Part]) -> list[Path]:
        layout = self._layout
        files = [layout.file("gen.csv"), layout.file("bus.csv"), layout.pointers_file]
        if "fleet" in parts and (status := layout.optional_file("initial_status.csv")):
            files.append(status)
        if "batteries" in parts and (storage := layout.optional_file("storage.csv")):
            files.append(storage)
        if "network" in parts:
            files.append(layout.file("branch.csv"))
            if links := layout.optional_file("dc_branch.csv"):
                files.append(links)
        return files

    def _pointers(self, parts: Collection[Part]) -> list[Pointer]:
        """The pointers to all series that are read for the generators and for those parts."""
        upper, lower = self._series.thermal_pointers()
        pointers = self._generators.capacity_pointers("wind", "hydro") + upper + lower
        if "load" in parts:
            pointers += self._load.pointers()
        if "wind" in parts:
            pointers += self._series.plant_pointers("wind")
        if "day-ahead" in parts:
            pointers += self._load.day_ahead_pointers()
            pointers += self._series.day_ahead_pointers(self.plants())
        if "solar day-ahead" in parts:
            pointers += self._series.day_ahead_pointers(self.plants("solar"))
        if "renewables" in parts:
            upper, lower = self._series.limit_pointers(solar_as_units=not self._solar_as_plants)
            pointers += upper + lower
        if "solar" in parts:
            pointers += self._series.plant_pointers("solar")
        if self._solar_as_plants:
            pointers += self._generators.capacity_pointers("solar")
        return pointers
