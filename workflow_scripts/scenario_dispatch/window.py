"""The stretch of days that one run dispatches."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scenario_dispatch.arrays import Bools, Floats, Times
from scenario_dispatch.errors import StudyError
from scenario_dispatch.series import Day, Wind, require_whole
from scenario_dispatch.system import System


@dataclass(frozen=True)
class Window:
    """On the copper plate there is one bus and one plant."""

    system: System
    wind: Wind  # all of it, by plant, before and after the window too
    time: Times  # (intervals,) when each starts
    hours: float  # the length of one interval
    load_mw: Floats  # (intervals, buses)
    wind_mw: Floats  # (intervals, plants)
    forecast_mw: Floats  # (intervals, plants)
    bridged: Bools  # (intervals,) the wind is filled in over a gap, so no strategy is judged
    capacity_mw: Floats  # (plants,)
    min_mw: Floats  # (intervals, units)
    max_mw: Floats  # (intervals, units)
    ramp_mw: Floats  # (units,) per interval
    no_load_cost: Floats  # (intervals,) dollars that a commitment has settled beforehand
    start_cost: Floats
    is_committed: bool = False

    @cached_property
    def total_load_mw(self) -> Floats:
        return np.asarray(self.load_mw.sum(axis=1))

    @cached_property
    def _wind_so_far_mw(self) -> Floats:
        wind_mw = self.by_plant(self.wind.output.values_mw[: self.rows.stop]).copy()
        wind_mw.flags.writeable = False
        return wind_mw

    @property
    def days(self) -> int:
        return len(self.time) // self.wind.output.per_day

    @property
    def first_day(self) -> np.datetime64:
        return np.datetime64(self.time[0], "D")

    @cached_property
    def rows(self) -> slice:
        """Its place among the wind's intervals."""
        return self.wind.output.rows(self.first_day, self.days)

    def by_plant(self, values_mw: Floats) -> Floats:
        """From the wind's plants to the window's."""
        return values_mw if self.system.is_network else values_mw.sum(axis=-1, keepdims=True)

    def wind_before_mw(self, index: int) -> Floats:
        """From the start of the data to the last interval that is known at `index`."""
        return self._wind_so_far_mw[: index - len(self.time) - self.wind.lead + 1]

    def time_texts(self) -> list[str]:
        return [text.replace("T", " ") for text in np.datetime_as_string(self.time, "s")]


def make_window(
    system: System,
    wind: Wind,
    first_day: Day,
    days: int = 7,
    *,
    minimum_output: bool = False,
    lead_intervals: int = 1,
) -> Window:
    """Cut `days` days from the data. `minimum_output` holds every unit at or above its PMin."""
    load, wind = system.load, wind.with_lead(lead_intervals)
    if load.interval_minutes != wind.output.interval_minutes:
        raise StudyError("The system and the wind must be read with the same `interval_minutes`.")
    require_whole([load, wind.output], first_day, days)
    load_rows, wind_rows = load.rows(first_day, days), wind.output.rows(first_day, days)
    by_plant = [wind.output.values_mw[wind_rows], wind.forecast_mw(wind_rows), wind.capacity_mw]
    if not system.is_network:
        by_plant = [values.sum(axis=-1, keepdims=True) for values in by_plant]
    wind_mw, forecast_mw, capacity_mw = by_plant

    units, followed = system.units, system.unit_series
    shape = (len(wind_mw), len(units.name))
    min_mw = np.broadcast_to(units.min_mw * minimum_output, shape)
    max_mw = np.broadcast_to(units.max_mw, shape)
    ramp_mw = np.minimum(units.ramp_mw_per_minute * load.interval_minutes, units.max_mw)
    if followed.unit.size:
        min_mw, max_mw = min_mw.copy(), max_mw.copy()
        for limit, series in ((min_mw, followed.min_mw), (max_mw, followed.max_mw)):
            limit[:, followed.unit] = series.values_mw[series.rows(first_day, days)]
        # A series may move faster than its unit's ramp rate, and it has the last word.
        ramp_mw[followed.unit] = max_mw[:, followed.unit].max(axis=0)

    return Window(
        system=system,
        wind=wind,
        time=load.time(load_rows),
        hours=load.interval_minutes / 60,
        load_mw=load.values_mw[load_rows] @ system.buses.load_share + system.buses.shunt_mw,
        wind_mw=wind_mw,
        forecast_mw=forecast_mw,
        bridged=wind.within_lead(wind.bridged)[wind_rows],
        capacity_mw=capacity_mw,
        min_mw=min_mw,
        max_mw=max_mw,
        ramp_mw=ramp_mw,
        no_load_cost=np.zeros(len(wind_mw)),
        start_cost=np.zeros(len(wind_mw)),
    )
