"""Reads the load of each area: its series if it has one, or else its constant load in `bus.csv`."""

import logging
from dataclasses import replace

import numpy as np

from scenario_dispatch.data.series import Series
from scenario_dispatch.readers.plausibility import require_mw
from scenario_dispatch.readers.rts_gmlc.buses import BusTable
from scenario_dispatch.readers.rts_gmlc.layout import Layout
from scenario_dispatch.readers.rts_gmlc.pointers import LOAD, Pointer
from scenario_dispatch.readers.rts_gmlc.timeseries import read_series

log = logging.getLogger(__name__)


class AreaLoad:
    """The load has a column for each area: first those with a series, then the constant ones."""

    def __init__(self, layout: Layout, buses: BusTable) -> None:
        self._layout = layout
        self._buses = buses

    def read(self, interval_minutes: int) -> Series:
        pointers = self.pointers()
        load = self._read(pointers, interval_minutes)
        areas = [pointer.name for pointer in pointers]
        for area in sorted(set(self._layout.pointers(LOAD)) - set(areas)):
            log.warning(f"Area {area} has no bus in bus.csv, so its load series is left out.")
        for area, load_mw in self._constant_load_mw().items():
            log.warning(
                f"Area {area} has no load series, so its {load_mw:g} MW in bus.csv is used as a "
                "constant load."
            )
        return self._with_constant_areas(load)

    def read_day_ahead(self) -> Series | None:
        """The hourly day-ahead forecast, or None if the system has none."""
        pointers = self.day_ahead_pointers()
        if not pointers:
            return None
        return self._with_constant_areas(self._read(pointers, 60))

    def peaks_mw(self, load: Series) -> dict[str, float]:
        """The peak of each column of a `load` that `read` returned, by the name of its area."""
        areas = [pointer.name for pointer in self.pointers()] + list(self._constant_load_mw())
        return dict(zip(areas, np.nan_to_num(load.values_mw).max(axis=0), strict=True))

    def pointers(self) -> list[Pointer]:
        """The pointers to the load series of the areas in `bus.csv`.

        A system that was extracted from a larger one often still points to the other areas.
        """
        pointers = list(self._layout.pointers(LOAD).values())
        if not pointers:
            raise self._layout.missing_pointer(f"an area's '{LOAD}'")
        areas = self._buses.load_by_area_mw()
        if not areas:
            return pointers
        known = [pointer for pointer in pointers if pointer.name in areas]
        unknown = [pointer for pointer in pointers if pointer.name not in areas]
        # If an area lacks a series too, a name is probably misspelled.
        if unknown and (not known or self._constant_load_mw()):
            raise self._layout.error(
                unknown[0],
                f"the area {unknown[0].name!r} is not in {self._buses.source}, whose areas are "
                f"{', '.join(areas)}. Use the same name in both files.",
            )
        return known

    def day_ahead_pointers(self) -> list[Pointer]:
        if not self._layout.pointers(LOAD):
            return []
        return self._layout.day_ahead_pointers(LOAD, [pointer.name for pointer in self.pointers()])

    def _read(self, pointers: list[Pointer], interval_minutes: int) -> Series:
        load = read_series(self._layout, pointers, interval_minutes)
        by_area_mw = self._buses.load_by_area_mw()
        nominal_mw = np.array([by_area_mw.get(pointer.name, 0.0) for pointer in pointers])
        require_mw(load, self._layout.describe(pointers), nominal_mw, LOAD)
        return load

    def _constant_load_mw(self) -> dict[str, float]:
        """The load of the areas that have some in `bus.csv`, but have no series."""
        pointers = self._layout.pointers(LOAD)
        return {
            area: load_mw
            for area, load_mw in self._buses.load_by_area_mw().items()
            if area not in pointers and load_mw > 0
        }

    def _with_constant_areas(self, load: Series) -> Series:
        constant_mw = np.tile(list(self._constant_load_mw().values()), (len(load.values_mw), 1))
        return replace(load, values_mw=np.hstack([load.values_mw, constant_mw]))
