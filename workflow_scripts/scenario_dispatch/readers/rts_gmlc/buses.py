"""Reads `bus.csv`: each bus's area, its coordinates, and its share of the area's load."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.system import Buses, PlacedPlants, Plants
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.masks import first_true
from scenario_dispatch.readers.table import Table


class BusTable:
    def __init__(self, path: Path) -> None:
        self._table = Table.read(path, ["Bus ID"])
        self.source = self._table.source
        self.names = self._table.names("Bus ID")
        self._areas = self._table.texts("Area")

    def indices(self, table: Table, column: str, used: Bools) -> Ints:
        """For each used row of another `table`, the index of the bus that its `column` names."""
        index_of_name = {name: i for i, name in enumerate(self.names)}
        names = table.texts(column)
        index = np.array([index_of_name.get(name, -1) for name in names], dtype=np.int64)
        is_unknown = used & (index < 0)
        if is_unknown.any():
            row = first_true(is_unknown)
            raise table.error(
                row,
                f"'{column}' is {names[row]!r}, a bus that is not in {self.source}. "
                "Add the bus or correct the row.",
            )
        return index

    def load_by_area_mw(self) -> dict[str, float]:
        """The sum of 'MW Load' over each area's buses."""
        totals_mw: dict[str, float] = {}
        if self._table.has("Area"):
            for area, load_mw in zip(self._areas, self._load_mw(), strict=True):
                if area:
                    totals_mw[area] = totals_mw.get(area, 0.0) + load_mw
        return totals_mw

    def buses(self, area_peaks_mw: Mapping[str, float]) -> Buses:
        """The network's buses, with their shares of the load of those areas.

        `area_peaks_mw` is in the order of the load's columns. It is empty if the load is metered.
        """
        load_mw = self._load_mw()
        load_share = self._load_share(load_mw, area_peaks_mw)
        # Only the map needs these coordinates, so bad ones are no error.
        latitude, longitude = self._coordinates(checked=np.zeros(len(self.names), bool))
        return Buses(
            name=np.array(self.names),
            latitude=latitude,
            longitude=longitude,
            load_share=load_share,
            nominal_mw=load_mw,
            shunt_mw=np.zeros_like(load_mw),
        )

    def place(self, plants: Plants) -> PlacedPlants:
        """Give each wind plant the coordinates of its bus, for choosing WIND Toolkit sites."""
        has_plant = np.isin(np.arange(len(self.names)), plants.bus)
        bus_latitude, bus_longitude = self._coordinates(checked=has_plant)
        latitude, longitude = bus_latitude[plants.bus], bus_longitude[plants.bus]
        lacks_place = np.isnan(latitude) | np.isnan(longitude)
        if lacks_place.any():
            plant = first_true(lacks_place)
            raise StudyError(
                f"{self.source}: bus {self.names[plants.bus[plant]]}, of the wind plant "
                f"{plants.name[plant]}, has no coordinates, and sites are chosen by distance. "
                "Fill in its 'lat' and 'lng'."
            )
        if not plants.capacity_mw.any():
            raise StudyError(
                "gen.csv: every wind plant has a 'PMax MW' of 0. Give their capacities."
            )
        return PlacedPlants(plants.name, plants.capacity_mw, latitude, longitude)

    def _load_mw(self) -> Floats:
        return self._table.optional("MW Load", 0.0, signed=True)

    def _load_share(self, load_mw: Floats, area_peaks_mw: Mapping[str, float]) -> Floats:
        """Each bus's share of each area's load, as (areas, buses)."""
        bus_areas = np.array(self._areas, str)
        lacks_area = (bus_areas == "") & (load_mw != 0)
        if area_peaks_mw and lacks_area.any():
            raise self._table.error(
                first_true(lacks_area), "'Area' is missing for a bus with load. Fill it in."
            )
        share = np.zeros((len(area_peaks_mw), len(load_mw)))
        for i, (area, peak_mw) in enumerate(area_peaks_mw.items()):
            in_area = bus_areas == area
            area_load_mw = np.where(in_area, load_mw, 0.0)
            if area_load_mw.sum() > 0:
                share[i] = area_load_mw / area_load_mw.sum()
            elif in_area.sum() == 1:
                share[i, in_area] = 1.0
            elif peak_mw > 0:
                raise StudyError(
                    f"{self.source}: area {area} has a load series, but no bus with 'MW Load' to "
                    "assign it to. Give its buses their 'Area' and 'MW Load'."
                )
        return share

    def _coordinates(self, checked: Bools) -> tuple[Floats, Floats]:
        """Latitude and longitude in degrees. NaN where blank, or invalid and not `checked`."""
        return (
            self._degrees(("lat", "latitude"), 90, checked),
            self._degrees(("lng", "lon", "longitude"), 360, checked),
        )

    def _degrees(self, headings: Sequence[str], limit: float, checked: Bools) -> Floats:
        column = self._table.first_present(headings)
        degrees = self._table.optional(column, np.nan, checked, signed=True)
        is_out_of_range = np.abs(degrees) > limit
        if (is_out_of_range & checked).any():
            row = first_true(is_out_of_range & checked)
            raise self._table.error(row, f"'{column}' is {degrees[row]:g}. Give degrees.")
        return np.where(is_out_of_range, np.nan, degrees)


def single_bus(areas: int) -> Buses:
    """One bus that carries the whole load of that many areas."""
    return Buses(
        name=np.array(["system"]),
        latitude=np.full(1, np.nan),
        longitude=np.full(1, np.nan),
        load_share=np.ones((areas, 1)),
        nominal_mw=np.ones(1),
        shunt_mw=np.zeros(1),
    )
