"""`bus.csv`: places, areas, and each bus's share of its area's load."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.data.system import Buses
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.table import Table


class BusTable:
    def __init__(self, path: Path) -> None:
        self._table = Table.read(path, ["Bus ID"])
        self.source = self._table.source
        self.names = self._table.names("Bus ID")
        self.areas = self._table.texts("Area")

    def indices(self, table: Table, column: str, used: Bools | None = None) -> Ints:
        """The position here of the bus that each used row of `table` names."""
        known = {name: i for i, name in enumerate(self.names)}
        names = table.texts(column)
        index = np.array([known.get(name, -1) for name in names], dtype=np.int64)
        for row in np.flatnonzero((index < 0) if used is None else (index < 0) & used)[:1]:
            raise table.error(
                int(row),
                f"'{column}' is {names[row]!r}, a bus that is not in {self.source}. "
                "Add the bus or correct the row.",
            )
        return index

    def coordinates(self, used: Bools | None = None) -> tuple[Floats, Floats]:
        """Latitude and longitude in degrees, NaN where not given."""
        return (
            self._degrees(("lat", "latitude"), 90, used),
            self._degrees(("lng", "lon", "longitude"), 360, used),
        )

    def load_by_area(self) -> dict[str, float]:
        totals: dict[str, float] = {}
        if self._table.has("Area"):
            load_mw = self._table.optional("MW Load", 0.0, signed=True)
            for area, bus_mw in zip(self.areas, load_mw, strict=True):
                if area:
                    totals[area] = totals.get(area, 0.0) + bus_mw
        return totals

    def buses(self, peak_mw: Mapping[str, float]) -> Buses:
        """`peak_mw` has the area of each column of the system's own load, if that is used."""
        load_mw = self._table.optional("MW Load", 0.0, signed=True)
        for row, area in enumerate(self.areas if peak_mw else []):
            if not area and load_mw[row]:
                raise self._table.error(row, "'Area' is missing for a bus with load. Fill it in.")
        areas, share = np.array(self.areas), np.zeros((len(peak_mw), len(load_mw)))
        for row, (area, mw) in enumerate(peak_mw.items()):
            inside = areas == area
            if load_mw[inside].sum() > 0:
                share[row] = inside * load_mw / (inside * load_mw).sum()
            elif inside.sum() == 1:
                share[row] = inside
            elif mw > 0:
                raise StudyError(
                    f"{self.source}: area {area} has a load series but no bus with 'MW Load' to "
                    "share it out over. Give its buses their 'Area' and 'MW Load'."
                )
        # Only the map needs the coordinates, so it does without any that are unsound.
        latitude, longitude = self.coordinates(np.zeros(len(load_mw), bool))
        return Buses(
            np.array(self.names), latitude, longitude, share, load_mw, np.zeros_like(load_mw)
        )

    def _degrees(self, spellings: Sequence[str], limit: float, used: Bools | None) -> Floats:
        column = next(filter(self._table.has, spellings), spellings[0])
        degrees = self._table.optional(column, np.nan, used, signed=True)
        outside = np.abs(degrees) > limit
        for row in np.flatnonzero(outside if used is None else outside & used)[:1]:
            raise self._table.error(int(row), f"'{column}' is {degrees[row]:g}. Give degrees.")
        return np.where(outside, np.nan, degrees)
