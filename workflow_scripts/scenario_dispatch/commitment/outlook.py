"""What the commitment knows a day ahead: the units, and the hourly load and wind."""

from dataclasses import dataclass, replace

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.series import Series, side_by_side
from scenario_dispatch.data.system import Fleet, System

FORECAST = "day-ahead series"
MEANS = "hourly means"


@dataclass(frozen=True)
class Outlook:
    fleet: Fleet
    load: Series  # a column for each area
    wind: Series  # a column for each plant, with any solar that is kept apart from the units
    plant_bus: Ints  # on the network
    load_seen: str  # where the values come from: FORECAST or MEANS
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
        """Where there is no day-ahead forecast, use the hourly means of the actual series."""
        plant_series = [wind_ahead or hourly(wind.output)]
        plant_bus = system.plants.bus
        if solar:
            plant_series.append(hourly(solar.plants.output))
            plant_bus = np.append(plant_bus, solar.bus)
        return cls(
            fleet=fleet,
            load=load_ahead or hourly(system.load),
            wind=side_by_side(plant_series, "Wind and solar"),
            plant_bus=plant_bus,
            load_seen=FORECAST if load_ahead else MEANS,
            wind_seen=FORECAST if wind_ahead else MEANS,
        )


def hourly(series: Series) -> Series:
    """The mean of each hour."""
    shape = (24 * series.days, 60 // series.interval_minutes, series.values_mw.shape[1])
    return replace(
        series, interval_minutes=60, values_mw=series.values_mw.reshape(shape).mean(axis=1)
    )


def ahead_of(series: Series, day: np.datetime64, hours: int) -> Floats:
    """Up to `hours` rows of an hourly series from the start of `day`, until one is unknown."""
    start = series.rows(day, 1).start
    values_mw = series.values_mw[start : start + hours]
    unknown = np.flatnonzero(~np.isfinite(values_mw).all(axis=1))
    return values_mw[: unknown[0]] if unknown.size else values_mw
