"""Reads the generators' series: the output of wind and solar plants, and the limits of units."""

import logging
from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series
from scenario_dispatch.data.system import Plants, Units, UnitSeries
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.plausibility import require_mw
from scenario_dispatch.readers.rts_gmlc.generators import GeneratorTable
from scenario_dispatch.readers.rts_gmlc.layout import Layout
from scenario_dispatch.readers.rts_gmlc.pointers import MAX_OUTPUT, MIN_OUTPUT, Pointer
from scenario_dispatch.readers.rts_gmlc.timeseries import read_series

log = logging.getLogger(__name__)
MOST_TIMES_CAPACITY = 10  # a series beyond that is in another unit


class GeneratorSeries:
    """The series of the generators in `gen.csv`. A `kind` is "wind" or "solar"."""

    def __init__(self, layout: Layout, generators: GeneratorTable) -> None:
        self._layout = layout
        self._generators = generators

    def read_profiles(self, kind: str, interval_minutes: int) -> Profiles:
        """The output of each plant of that kind, capped at its capacity."""
        plants = self._generators.plants(kind)
        pointers = self.plant_pointers(kind)
        output = read_series(self._layout, pointers, interval_minutes)
        output = _capped(output, self._layout.describe(pointers), plants.capacity_mw)
        source = ", ".join(sorted(map(str, self._layout.data_files(pointers))))
        profiles = Profiles.of(output, source, plants.name, plants.capacity_mw, kind)
        return replace(profiles, is_continuous=profiles.is_continuous & ~_repeat_starts(output))

    def read_day_ahead(self, plants: Plants) -> Series | None:
        """The plants' hourly day-ahead forecast, or None unless each has one."""
        pointers = self.day_ahead_pointers(plants)
        if not pointers:
            return None
        forecast = read_series(self._layout, pointers, 60)
        require_mw(forecast, self._layout.describe(pointers), plants.capacity_mw, MAX_OUTPUT)
        return replace(forecast, values_mw=np.minimum(forecast.values_mw, plants.capacity_mw))

    def unit_limits(
        self, units: Units, load: Series, renewable_series: bool, solar_as_units: bool
    ) -> UnitSeries:
        """The limits of the thermal units that have series, and of hydro and solar if asked."""
        self._require_no_other_series()
        upper, lower = self.thermal_pointers()
        thermal = {pointer.name for pointer in upper + lower}
        if renewable_series:
            of_renewables = self.limit_pointers(solar_as_units)
            upper, lower = upper + of_renewables[0], lower + of_renewables[1]
        if not upper and not lower:
            return UnitSeries.none(load)

        # They are read together so that both limits cover the same days.
        limits = read_series(self._layout, upper + lower, load.interval_minutes, may_hold=thermal)
        names = list(dict.fromkeys(pointer.name for pointer in upper + lower))
        unit = np.array([list(units.name).index(name) for name in names])
        max_mw = np.tile(units.max_mw[unit], (len(limits.values_mw), 1))
        max_mw[:, : len(upper)] = limits.values_mw[:, : len(upper)]
        min_mw = np.zeros_like(max_mw)
        has_lower = [names.index(pointer.name) for pointer in lower]
        min_mw[:, has_lower] = limits.values_mw[:, len(upper) :]
        if (min_mw > max_mw).any():
            row, column = np.argwhere(min_mw > max_mw)[0]
            raise self._layout.error(
                lower[has_lower.index(column)],
                f"this '{MIN_OUTPUT}' series of {names[column]} is above its '{MAX_OUTPUT}' at "
                f"{limits.time(slice(row, row + 1))[0]}. Correct one of the two.",
            )

        described = self._layout.describe(upper) + names[len(upper) :]
        highest = _capped(replace(limits, values_mw=max_mw), described, units.max_mw[unit])
        lowest = replace(limits, values_mw=np.minimum(min_mw, highest.values_mw))
        return UnitSeries(unit, lowest, highest, is_thermal=np.isin(names, list(thermal)))

    def plant_pointers(self, kind: str) -> list[Pointer]:
        """The pointers to the output of the plants of that kind. Each must have one."""
        pointers = self._layout.pointers(MAX_OUTPUT)
        names = self._generators.names(kind)
        for name in names:
            if name not in pointers:
                raise self._layout.missing_pointer(f"'{MAX_OUTPUT}' of the {kind} plant {name}")
        return [pointers[name] for name in names]

    def day_ahead_pointers(self, plants: Plants) -> list[Pointer]:
        return self._layout.day_ahead_pointers(MAX_OUTPUT, plants.name.tolist())

    def limit_pointers(self, solar_as_units: bool) -> tuple[list[Pointer], list[Pointer]]:
        """The pointers to the units' upper limits, and to the lower limits of those same units.

        A hydro unit may have no series, but a solar unit must have one.
        """
        upper = self._layout.pointers(MAX_OUTPUT)
        lower = self._layout.pointers(MIN_OUTPUT)
        if solar_as_units:
            for name in self._generators.names("solar"):
                if name not in upper:
                    raise self._layout.missing_pointer(f"'{MAX_OUTPUT}' of the solar unit {name}")
        kinds = ["hydro", "solar"] if solar_as_units else ["hydro"]
        names = [name for name in self._generators.names(*kinds) if name in upper]
        return [upper[name] for name in names], [lower[name] for name in names if name in lower]

    def thermal_pointers(self) -> tuple[list[Pointer], list[Pointer]]:
        """The pointers to the thermal units' upper limits, and to their lower limits."""
        names = self._generators.names("thermal")
        upper, lower = self._layout.pointers(MAX_OUTPUT), self._layout.pointers(MIN_OUTPUT)
        return (
            [upper[name] for name in names if name in upper],
            [lower[name] for name in names if name in lower],
        )

    def _require_no_other_series(self) -> None:
        thermal = set(self._generators.names("thermal"))
        for pointer in self._layout.other_pointers():
            if pointer.name in thermal and pointer.category in ("", "generator"):
                raise self._layout.error(
                    pointer,
                    f"only the '{MAX_OUTPUT}' and the '{MIN_OUTPUT}' of a thermal unit can follow "
                    f"a series. To run {pointer.name} without this one, put # before the row.",
                )


def _capped(series: Series, described: list[str], capacity_mw: Floats) -> Series:
    """Limit each column to its capacity."""
    require_mw(series, described, capacity_mw, MAX_OUTPUT)
    peak_mw = np.nan_to_num(series.values_mw).max(axis=0)
    for i in np.flatnonzero(peak_mw > capacity_mw * 1.001):
        subject = f"{described[i]} reaches {peak_mw[i]:g} MW"
        if peak_mw[i] > MOST_TIMES_CAPACITY * capacity_mw[i] > 0:
            raise StudyError(
                f"{subject}, against a 'PMax MW' of {capacity_mw[i]:g}. Give both in MW."
            )
        log.warning(
            f"{subject}, and is capped at its 'PMax MW' of {capacity_mw[i]:g}. Raise that in "
            "gen.csv if the series is right."
        )
    return replace(series, values_mw=np.minimum(series.values_mw, capacity_mw))


def _repeat_starts(output: Series) -> Bools:
    """Mark the midnights at which the series jumps back to repeat earlier days.

    RTS-GMLC fills its leap year by repeating 23-29 February as 1-7 March.
    """
    values_mw = output.values_mw
    is_jump = np.zeros(len(values_mw), bool)
    first_start_of_day: dict[bytes, int] = {}
    for start in range(0, len(values_mw), output.per_day):
        day_mw = values_mw[start : start + output.per_day]
        original = first_start_of_day.setdefault(day_mw.tobytes(), start)
        is_constant = not np.ptp(day_mw, axis=0).any()  # such days are equal by chance
        if original != start and not is_constant:
            # Within a run of repeated days, the interval before is a repeat too.
            continues_run = original > 0 and (values_mw[start - 1] == values_mw[original - 1]).all()
            is_jump[start] = not continues_run
    return is_jump
