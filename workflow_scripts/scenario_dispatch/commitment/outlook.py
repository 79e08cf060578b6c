"""What the commitment knows beforehand: the units, and hourly load and wind."""

from dataclasses import dataclass, replace

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.series import Series, side_by_side
from scenario_dispatch.data.system import Fleet, System

FORECAST, MEANS = "day-ahead series", "hourly means"


@dataclass(frozen=True)
class Outlook:
    fleet: Fleet
    load: Series  # a column for each area
    wind: Series  # a column for each plant, with any solar that is kept apart from the units
    plant_bus: Ints  # on the network
    load_seen: str  # FORECAST or MEANS
    wind_seen: str

    @classmethod
    def of(
        cls,
        system: System,
        wind: Profiles,
        fleet: Fleet,
        load_ahead: Series | None,
        wind_ahead: Series | None,
        solar: Solar | None = None,
    ) -> "Outlook":
        """Where there is no forecast, hourly means of the real series stand in for one."""
        parts, plant_bus = [wind_ahead or hourly(wind.output)], system.plants.bus
        if solar:
            parts, plant_bus = (
                [*parts, hourly(solar.plants.output)],
                np.append(plant_bus, solar.bus),
            )
        load, output = load_ahead or hourly(system.load), side_by_side(parts, "Wind and solar")
        seen = (FORECAST if series else MEANS for series in (load_ahead, wind_ahead))
        return cls(fleet, load, output, plant_bus, *seen)


def hourly(series: Series) -> Series:
    shape = (24 * series.days, 60 // series.interval_minutes, series.values_mw.shape[1])
    return replace(
        series, interval_minutes=60, values_mw=series.values_mw.reshape(shape).mean(axis=1)
    )


def ahead_of(series: Series, day: np.datetime64, hours: int) -> Floats:
    """That day of an hourly series, and as much of the next as is known, up to `hours` in all."""
    start = series.rows(day, 1).start
    values_mw = series.values_mw[start : start + hours]
    return values_mw[: np.isfinite(values_mw).all(axis=1).cumprod().sum()]
