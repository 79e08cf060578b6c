"""What the commitment knows beforehand: the units, and hourly load and wind."""

from dataclasses import dataclass, replace

import numpy as np

from scenario_dispatch.arrays import Floats
from scenario_dispatch.series import Series, Solar, Wind, side_by_side
from scenario_dispatch.system import Fleet, System

FORECAST, MEANS = "day-ahead series", "hourly means"


@dataclass(frozen=True)
class Outlook:
    fleet: Fleet
    load: Series  # one column
    wind: Series  # with any solar that is kept apart from the units
    load_seen: str  # FORECAST or MEANS
    wind_seen: str

    @classmethod
    def of(
        cls,
        system: System,
        wind: Wind,
        fleet: Fleet,
        load_ahead: Series | None,
        wind_ahead: Series | None,
        solar: Solar | None = None,
    ) -> "Outlook":
        """Where there is no forecast, hourly means of the real series stand in for one."""
        load = _total(load_ahead or hourly(system.load), system.buses.shunt_mw.sum())
        plants = [
            wind_ahead or hourly(wind.output),
            *([hourly(solar.plants.output)] if solar else []),
        ]
        output = _total(side_by_side(plants, "Wind and solar"), 0.0)
        return cls(
            fleet, load, output, *(FORECAST if s else MEANS for s in (load_ahead, wind_ahead))
        )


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


def _total(series: Series, steady_mw: float) -> Series:
    return replace(series, values_mw=series.values_mw.sum(axis=1, keepdims=True) + steady_mw)
