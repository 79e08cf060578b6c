"""A whole system, and its own wind, from a folder in the RTS-GMLC layout."""

import logging
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts
from scenario_dispatch.common.files import PathLike
from scenario_dispatch.data.cost_curves import Curve
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import (
    Branches,
    Buses,
    Fleet,
    PlacedPlants,
    Plants,
    System,
    Units,
    UnitSeries,
)
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.added_plants import (
    Added,
    borrowed,
    listed_with,
    required,
    with_added,
)
from scenario_dispatch.readers.calendar import laid_wind, with_other_load
from scenario_dispatch.readers.plausibility import check_series_size
from scenario_dispatch.readers.rts_gmlc.branches import read_lines, read_links
from scenario_dispatch.readers.rts_gmlc.buses import BusTable
from scenario_dispatch.readers.rts_gmlc.generators import GeneratorTable
from scenario_dispatch.readers.rts_gmlc.initial_status import with_initial_status
from scenario_dispatch.readers.rts_gmlc.layout import Layout
from scenario_dispatch.readers.rts_gmlc.pointers import (
    DAY_AHEAD,
    LOAD,
    LOWER,
    REAL_TIME,
    UPPER,
    Pointer,
)
from scenario_dispatch.readers.rts_gmlc.timeseries import read_peaks_mw, read_series
from scenario_dispatch.readers.rts_gmlc.unused import unused_files
from scenario_dispatch.readers.sources import Part, SystemSource

log = logging.getLogger(__name__)


class SystemFolder(SystemSource):
    """The tables of one system, and the series that they point to."""

    def __init__(
        self, path: PathLike | None, plants: Added | None = None, solar: Added | None = None
    ) -> None:
        self._added_solar, self._solar_apart = solar or {}, solar is not None
        self._added, self._is_packaged = plants or {}, path is None
        self.own_load = "RTS-GMLC's" if path is None else f"that of {path}"
        self.own_wind = f"that of {path}, which does not say whether it is metered"
        if path is None:
            self.own_wind = "simulated, RTS-GMLC's own"
        self.own_solar = self.own_wind
        if self._added_solar:
            self.own_solar += "; added plants take RTS-GMLC's simulated capacity factors in turn"
        if self._added:
            self.own_wind += "; added plants take RTS-GMLC's simulated capacity factors in turn"
        self.layout = Layout(path)
        self.buses = BusTable(self.layout.file("bus.csv"))
        self.generators = GeneratorTable(self.layout.file("gen.csv"), self.buses, self._peaks_mw)

    def files(self, *parts: Part) -> list[Path]:
        layout, upper = self.layout, self.layout.pointers(UPPER)
        pointers = [
            upper[n] for n in self.generators.without_capacity("wind", "hydro") if n in upper
        ]
        if "load" in parts:
            pointers += self.load_pointers()
        if "wind" in parts:
            pointers += self.plant_pointers("wind")
        if "day-ahead" in parts:
            pointers += self._day_ahead_pointers("load") + self._day_ahead_pointers("wind")
        if "renewables" in parts:
            pointers += self.renewable_pointers(UPPER) + self.renewable_pointers(LOWER)
        if "solar" in parts:
            pointers += self.plant_pointers("solar")
        if self._solar_apart:
            pointers += [upper[n] for n in self.generators.without_capacity("solar") if n in upper]
        files = [layout.file("gen.csv"), layout.file("bus.csv"), layout.pointers_file]
        if "day-ahead" in parts:
            files += filter(None, [layout.optional_file("initial_status.csv")])
        if "network" in parts:
            files += filter(
                None, [layout.file("branch.csv"), layout.optional_file("dc_branch.csv")]
            )
        files += sorted({layout.data_file(pointer) for pointer in pointers})
        for part in parts:
            if self._added_of(part) and not self._is_packaged:
                files += SystemFolder(None).files(part) + self.files("load")[3:]
        return files

    def system(
        self,
        interval_minutes: int,
        network: bool,
        renewable_series: bool,
        load: Series | None = None,
    ) -> System:
        layout, table = self.layout, self.buses
        with_solar = renewable_series and not self._solar_apart
        units = self.generators.units(with_solar)
        inventory = self.generators.inventory(units, with_solar, self._solar_apart)
        for name in sorted(set(self.generators.names("thermal")) & set(layout.pointers(UPPER))):
            log.warning(
                f"{name} has a '{UPPER}' series, which is not used: its 'Unit Type' makes it a "
                "thermal unit. If it is not one, call it WIND, HYDRO, PV or RTPV in gen.csv."
            )
        own_load, peak_mw = load or self.load(interval_minutes), {}
        if load is None:
            areas = [*(pointer.name for pointer in self.load_pointers()), *self.constant_load_mw()]
            peak_mw = dict(zip(areas, np.nan_to_num(own_load.values_mw).max(axis=0), strict=True))
        nothing = np.zeros(1)
        system = System(
            units=units,
            plants=self.plants(needed=False),
            buses=Buses(
                np.array([""]), nothing, nothing, np.zeros((len(peak_mw), 1)), nothing, nothing
            ),
            lines=Branches.none(),
            links=Branches.none(),
            load=own_load,
            unit_series=_read_unit_series(self, units, own_load, renewable_series),
            inventory=listed_with(listed_with(inventory, self._added), self._added_solar, "solar"),
            is_network=True,
            doubts=np.array(self.generators.cost_doubts(), str),
        )
        if network:
            system = replace(
                system,
                buses=table.buses(peak_mw),
                lines=read_lines(layout.file("branch.csv"), table),
                links=read_links(layout.optional_file("dc_branch.csv"), table),
            )
        else:
            system = system.flattened()
        return system if load is None else with_other_load(system, load)

    def size(self) -> tuple[int, int]:
        return len(self.buses.names), len(self.generators) + len(self._added)

    def plants(self, key: str = "wind", *, needed: bool = True) -> Plants:
        own = self.generators.plants if key == "wind" else self.generators.plants_of(key)
        places = self.buses.names, self.generators.source, key
        plants = with_added(own, self._added_of(key), *places)
        return required(plants, *places) if needed else plants

    def _added_of(self, key: str) -> Added:
        return {"wind": self._added, "solar": self._added_solar}.get(key, {})

    def placed_plants(self) -> PlacedPlants:
        plants, buses = self.plants(), self.buses
        has_plant = np.isin(np.arange(len(buses.names)), plants.bus)
        latitude, longitude = (values[plants.bus] for values in buses.coordinates(has_plant))
        for i in np.flatnonzero(np.isnan(latitude + longitude))[:1]:
            raise StudyError(
                f"{buses.source}: bus {buses.names[plants.bus[i]]}, of the wind plant "
                f"{plants.name[i]}, has no coordinates, and sites are chosen by distance. "
                "Fill in its 'lat' and 'lng'."
            )
        if not plants.capacity_mw.any():
            raise StudyError(
                "gen.csv: every wind plant has a 'PMax MW' of 0. Give their capacities."
            )
        return PlacedPlants(plants.name, plants.capacity_mw, latitude, longitude)

    def load(self, interval_minutes: int) -> Series:
        pointers, constant = self.load_pointers(), self.constant_load_mw()
        load = read_series(self.layout, pointers, interval_minutes)
        names, sizes = [pointer.name for pointer in pointers], self.buses.load_by_area()
        check_series_size(load, names, np.array([sizes.get(name, 0.0) for name in names]), LOAD)
        for area in sorted(set(self.layout.pointers(LOAD)) - set(names)):
            log.warning(f"Area {area} has no bus in bus.csv, so its load series is left out.")
        for area, mw in constant.items():
            log.warning(
                f"Area {area} has no load series, so its {mw:g} MW in bus.csv is held constant."
            )
        steady = np.tile(list(constant.values()), (len(load.values_mw), 1))
        return replace(load, values_mw=np.hstack([load.values_mw, steady]))

    def wind(self, interval_minutes: int) -> Profiles:
        return self._output("wind", interval_minutes)

    def solar(self, interval_minutes: int) -> Profiles:
        return self._output("solar", interval_minutes)

    def _output(self, key: str, interval_minutes: int) -> Profiles:
        plants = self.plants(key)
        if (count := len(plants.name) - len(self._added_of(key))) == len(plants.name):
            return self._own_output(key, interval_minutes)
        added = Plants(plants.name[count:], plants.bus[count:], plants.capacity_mw[count:])
        more = borrowed(SystemFolder(None)._output(key, interval_minutes), added)
        if not self._is_packaged:
            load = self.load(interval_minutes)
            more = laid_wind(more, load, int(str(more.output.first_day)[:4]))
            more = replace(more, series=more.series + count)
        return self._own_output(key, interval_minutes).beside(more) if count else more

    def fleet(self, units: Units, renewable_series: bool) -> Fleet:
        fleet = self.generators.fleet(units, renewable_series and not self._solar_apart)
        path = self.layout.optional_file("initial_status.csv")
        return with_initial_status(fleet, units, path) if path else fleet

    def curves(self, units: Units, renewable_series: bool) -> list[Curve]:
        return self.generators.curves(units, renewable_series and not self._solar_apart)

    def unused(self, used: Collection[Path]) -> list[tuple[str, str]]:
        return unused_files(self.layout.folder, used)

    def day_ahead(self, part: Part) -> Series | None:
        if not (pointers := self._day_ahead_pointers(part)):
            return None
        series = read_series(self.layout, pointers, 60)
        if part == "wind":
            capacity_mw = self.generators.plants.capacity_mw
            return replace(series, values_mw=np.minimum(series.values_mw, capacity_mw))
        steady_mw = np.tile(list(self.constant_load_mw().values()), (len(series.values_mw), 1))
        return replace(series, values_mw=np.hstack([series.values_mw, steady_mw]))

    def _day_ahead_pointers(self, part: Part) -> list[Pointer]:
        """None unless each series has a day-ahead twin, and is not itself the day-ahead one."""
        parameter = LOAD if part == "load" else UPPER
        ahead, real = (self.layout.pointers(parameter, own) for own in (DAY_AHEAD, REAL_TIME))
        names = self.plants().name.tolist() if part == "wind" else []
        if part == "load" and real:
            names = [pointer.name for pointer in self.load_pointers()]
        if all(name in ahead and ahead[name].file != real[name].file for name in names):
            return [ahead[name] for name in names]
        return []

    def _own_output(self, key: str, interval_minutes: int) -> Profiles:
        plants = self.generators.plants if key == "wind" else self.generators.plants_of(key)
        pointers = self.plant_pointers(key)
        output = read_series(self.layout, pointers, interval_minutes)
        values_mw = _capped(output, plants.name, plants.capacity_mw)
        source = ", ".join(sorted({str(self.layout.data_file(p)) for p in pointers}))
        wind = Profiles.of(
            replace(output, values_mw=values_mw), source, plants.name, plants.capacity_mw, key
        )
        return replace(
            wind, continuous=wind.continuous & ~_replay_starts(values_mw, output.per_day)
        )

    def _peaks_mw(self, names: list[str]) -> Floats:
        pointers, peaks_mw = self.layout.pointers(UPPER), np.full(len(names), np.nan)
        known = [i for i, name in enumerate(names) if name in pointers]
        peaks_mw[known] = read_peaks_mw(self.layout, [pointers[names[i]] for i in known])
        return peaks_mw

    def load_pointers(self) -> list[Pointer]:
        """Those of the areas in bus.csv: a system cut from a larger one keeps the others."""
        if not (pointers := self.layout.pointers(LOAD)):
            raise self.layout.missing(f"an area's '{LOAD}'")
        areas = self.buses.load_by_area()
        known = [pointer for name, pointer in pointers.items() if name in areas or not areas]
        strays = [pointer for pointer in pointers.values() if pointer not in known]
        if strays and (not known or self.constant_load_mw()):
            raise self.layout.error(
                strays[0],
                f"the area {strays[0].name!r} is not in {self.buses.source}, whose areas are "
                f"{', '.join(areas)}. Use the same name in both files.",
            )
        return known

    def constant_load_mw(self) -> dict[str, float]:
        """Of the areas that have load in bus.csv, but no series."""
        pointers, areas = self.layout.pointers(LOAD), self.buses.load_by_area()
        return {area: mw for area, mw in areas.items() if area not in pointers and mw > 0}

    def plant_pointers(self, key: str) -> list[Pointer]:
        pointers, names = self.layout.pointers(UPPER), self.generators.names(key)
        for name in names:
            if name not in pointers:
                raise self.layout.missing(f"'{UPPER}' of the {key} plant {name}")
        return [pointers[name] for name in names]

    def renewable_pointers(self, parameter: str) -> list[Pointer]:
        """Those of hydro and solar units that have an upper limit in a series."""
        upper, pointers = self.layout.pointers(UPPER), self.layout.pointers(parameter)
        solar = [] if self._solar_apart else ["solar"]
        for name in self.generators.names(*solar):
            if name not in upper:
                raise self.layout.missing(f"'{UPPER}' of the solar unit {name}")
        names = self.generators.names("hydro", *solar)
        return [pointers[name] for name in names if name in pointers and name in upper]


def _capped(series: Series, names: Texts, capacity_mw: Floats) -> Floats:
    check_series_size(series, names.tolist(), capacity_mw, UPPER)
    values_mw = series.values_mw
    peak_mw = np.nan_to_num(values_mw).max(axis=0)
    for i in np.flatnonzero(peak_mw > capacity_mw * 1.001):
        log.warning(
            f"The series of {names[i]} reaches {peak_mw[i]:g} MW, and is capped at its 'PMax MW' "
            f"of {capacity_mw[i]:g}. Raise that in gen.csv if the series is right."
        )
    return np.minimum(values_mw, capacity_mw)


def _replay_starts(values_mw: Floats, per_day: int) -> Bools:
    """The midnights at which the series jumps back to replay earlier days.

    RTS-GMLC fills its leap year by playing 23-29 February again as 1-7 March.
    """
    starts = np.zeros(len(values_mw), bool)
    seen: dict[bytes, int] = {}
    for start in range(0, len(values_mw), per_day):
        day = values_mw[start : start + per_day]
        first = seen.setdefault(day.tobytes(), start)
        if first != start and np.ptp(day, axis=0).any():
            starts[start] = first == 0 or (values_mw[start - 1] != values_mw[first - 1]).any()
    return starts


def _read_unit_series(folder: SystemFolder, units: Units, load: Series, on: bool) -> UnitSeries:
    upper = folder.renewable_pointers(UPPER) if on else []
    if not upper:
        return UnitSeries.none(load)
    lower, names = folder.renewable_pointers(LOWER), [pointer.name for pointer in upper]
    both = read_series(folder.layout, upper + lower, load.interval_minutes)
    max_mw = both.values_mw[:, : len(upper)]
    min_mw = np.zeros_like(max_mw)
    min_mw[:, [names.index(pointer.name) for pointer in lower]] = both.values_mw[:, len(upper) :]
    for row, column in np.argwhere(min_mw > max_mw)[:1]:
        raise folder.layout.error(
            upper[column],
            f"the '{LOWER}' series of {names[column]} is above this '{UPPER}' series at "
            f"{both.time(slice(row, row + 1))[0]}. Correct one of the two.",
        )
    unit = np.array([list(units.name).index(name) for name in names])
    max_mw = _capped(replace(both, values_mw=max_mw), units.name[unit], units.max_mw[unit])
    min_mw = np.minimum(min_mw, max_mw)
    return UnitSeries(unit, replace(both, values_mw=min_mw), replace(both, values_mw=max_mw))
