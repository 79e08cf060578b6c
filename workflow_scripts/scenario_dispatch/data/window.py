"""The stretch of days that one run dispatches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts, Times
from scenario_dispatch.data.observed import observe
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.replays import Replays
from scenario_dispatch.data.series import Day, require_whole
from scenario_dispatch.data.system import Plants, System
from scenario_dispatch.errors import StudyError

MOST_ON_TRUTH = 1 / 20  # of a window, without a warning


@dataclass(frozen=True)
class Window:
    """On the copper plate there is one bus, and wind, solar and load have a column each.

    The forecast of what is not uncertain is the value itself.
    """

    system: System  # its plants are the wind's and then the solar ones
    wind: Profiles  # all of it, by plant, before and after the window too
    observed: Profiles  # likewise, all that is uncertain
    time: Times  # (intervals,) when each starts
    hours: float  # the length of one interval
    load_mw: Floats  # (intervals, buses)
    wind_mw: Floats  # (intervals, plants)
    forecast_mw: Floats  # (intervals, plants)
    capacity_mw: Floats  # (plants,)
    solar_mw: Floats  # (intervals, solar plants)
    solar_forecast_mw: Floats
    solar_capacity_mw: Floats
    # (intervals,) the lead spans a break in a series, so every cell dispatches on the true values
    is_on_truth: Bools
    min_mw: Floats  # (intervals, units)
    max_mw: Floats  # (intervals, units)
    ramp_mw: Floats  # (units,) per interval
    no_load_cost: Floats  # (intervals,) dollars that a commitment has settled beforehand
    start_cost: Floats
    is_committed: bool = False

    @property
    def days(self) -> int:
        return len(self.time) // self.observed.output.per_day

    @property
    def first_day(self) -> np.datetime64:
        return np.datetime64(self.time[0], "D")

    @cached_property
    def rows(self) -> slice:
        """Its place among the observed intervals."""
        return self.observed.output.rows(self.first_day, self.days)

    @property
    def is_night(self) -> Bools:
        """Never, unless solar is uncertain."""
        return self.observed.is_night[self.rows]

    @cached_property
    def series(self) -> tuple[str, ...]:
        """The names of the errors' columns."""
        observed = self.observed
        return tuple(observed.name.tolist() if self.system.is_network else observed.quantities)

    @cached_property
    def quantity(self) -> Texts:
        """Of each of those columns."""
        return self.observed.quantity if self.system.is_network else np.array(self.series)

    def by_series(self, values_mw: Floats) -> Floats:
        """From the observed columns to the errors'."""
        return values_mw if self.system.is_network else values_mw @ self.observed.by_quantity

    @cached_property
    def signed_forecast_mw(self) -> Floats:
        """(intervals, series), with a minus sign on load."""
        return self.by_series(self.observed.forecast_mw(self.rows))

    @cached_property
    def errors_mw(self) -> Floats:
        """(intervals, series), as they came."""
        return self.by_series(self.observed.output.values_mw[self.rows]) - self.signed_forecast_mw

    @cached_property
    def error_range_mw(self) -> tuple[Floats, Floats]:
        """Output lies between 0 and capacity, and load between 0 and ten times its forecast."""
        forecast_mw, is_load = self.signed_forecast_mw, self.quantity == "load"
        capacity_mw = self.by_series(self.observed.capacity_mw)
        return np.where(is_load, 9 * forecast_mw, -forecast_mw), capacity_mw - forecast_mw

    @cached_property
    def total_error_range_mw(self) -> list[tuple[float, float]]:
        return list(zip(*(mw.sum(axis=1).tolist() for mw in self.error_range_mw), strict=True))

    @cached_property
    def uncertain_plants(self) -> slice:
        """Those among all plants that have a column of errors. The load's columns come after."""
        start = 0 if "wind" in self.quantity else len(self.capacity_mw)
        return slice(start, start + int((self.quantity != "load").sum()))

    @cached_property
    def plant_mw(self) -> Floats:
        return np.hstack([self.wind_mw, self.solar_mw])

    @cached_property
    def plant_forecast_mw(self) -> Floats:
        return np.hstack([self.forecast_mw, self.solar_forecast_mw])

    @cached_property
    def available_mw(self) -> Floats:
        """The real wind and solar, with a column for each of the system's plants."""
        return self.system.by_plant(self.plant_mw)

    @cached_property
    def available_forecast_mw(self) -> Floats:
        return self.system.by_plant(self.plant_forecast_mw)

    @cached_property
    def series_to_plants(self) -> Floats:
        """(series of wind and solar, the system's plants): 1 where the plant has that error."""
        return self.system.by_plant(np.eye(self.plant_mw.shape[1])[self.uncertain_plants])

    @cached_property
    def total_plant_forecast_mw(self) -> Floats:
        return np.asarray(self.plant_forecast_mw.sum(axis=1))

    @cached_property
    def load_forecast_mw(self) -> Floats:
        """(intervals, buses)"""
        if not (share := self.system.load_error_share).size:
            return self.load_mw
        return np.asarray(self.load_mw + self.errors_mw[:, self.quantity == "load"] @ share)

    @cached_property
    def total_load_mw(self) -> Floats:
        return np.asarray(self.load_mw.sum(axis=1))

    @cached_property
    def total_load_forecast_mw(self) -> Floats:
        return np.asarray(self.load_forecast_mw.sum(axis=1))

    @cached_property
    def _wind_so_far_mw(self) -> Floats:
        stop = self.wind.output.rows(self.first_day, self.days).stop
        wind_mw = self.system.by_plant(self.wind.output.values_mw[:stop]).copy()
        wind_mw.flags.writeable = False
        return wind_mw

    @cached_property
    def _wind_replays(self) -> Replays:
        return self.wind.replays.ahead_of(self.first_day, self.days)

    def wind_before_mw(self, index: int) -> Floats:
        """From the start of the data to the last interval that is known at `index`."""
        wind_mw = self._wind_so_far_mw[: index - len(self.time) - self.observed.lead + 1]
        if self._wind_replays.day.size:
            wind_mw, quantity = wind_mw.copy(), np.full(wind_mw.shape[1], "wind")
            self._wind_replays.hide(wind_mw, quantity, self.wind.output, self.time[index])
            wind_mw.flags.writeable = False
        return wind_mw

    def truth_warning(self) -> str | None:
        """If much of the window says nothing about any forecast."""
        if (share := self.is_on_truth.mean()) <= MOST_ON_TRUTH:
            return None
        return (
            f"{share:.0%} of the window from {self.first_day} is dispatched on the true values, "
            f"first at {self.time_texts()[self.is_on_truth.argmax()][:16]}, because the lead spans "
            "a gap or a break in the data. Every regret is too low for that. Choose other `weeks`."
        )

    def commitment_costs(self, rows: slice) -> dict[str, Floats]:
        """Return the columns that a commitment adds to a run."""
        if not self.is_committed:
            return {}
        return {"no_load_cost": self.no_load_cost[rows], "start_cost": self.start_cost[rows]}

    def name_of(self, index: int) -> str:
        """Name an interval in a message."""
        return f"interval {index} ({self.time[index]})"

    def time_texts(self) -> list[str]:
        return [text.replace("T", " ") for text in np.datetime_as_string(self.time, "s")]


def make_window(
    system: System,
    wind: Profiles | None,
    first_day: Day,
    days: int = 7,
    *,
    minimum_output: bool = False,
    lead_intervals: int = 1,
    uncertain: Sequence[str] = ("wind",),
    solar: Solar | None = None,
) -> Window:
    """Cut `days` days from the data. `minimum_output` holds every unit at or above its PMin."""
    load, wind = system.load, wind or Profiles.none(system.load)
    sun = solar.plants if solar else Profiles.none(load)
    if {wind.output.interval_minutes, sun.output.interval_minutes} != {load.interval_minutes}:
        raise StudyError(
            "The system, wind and solar must be read with the same `interval_minutes`."
        )
    if np.isin(sun.name, system.units.name).any():
        raise StudyError(
            "Solar is among the units too. Read the system without `renewable_series`."
        )
    require_whole([load, wind.output, sun.output], first_day, days)
    observed = observe(uncertain, system, wind, solar, lead_intervals)
    load_rows, rows = load.rows(first_day, days), observed.output.rows(first_day, days)

    def cut(plants: Profiles, quantity: str) -> list[Floats]:
        """The output, its forecast and the capacity."""
        forecast_mw = output_mw = plants.output.values_mw[plants.output.rows(first_day, days)]
        if quantity in uncertain:
            forecast_mw = observed.forecast_mw(rows)[:, observed.quantity == quantity]
        columns = [output_mw, forecast_mw, plants.capacity_mw]
        return [system.by_plant(mw) for mw in columns] if solar or quantity == "wind" else columns

    (wind_mw, forecast_mw, capacity_mw), solar_columns = cut(wind, "wind"), cut(sun, "solar")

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
        _with_uncertain(system, solar, "load" in uncertain),
        wind,
        observed,
        load.time(load_rows),
        load.interval_minutes / 60,
        load.values_mw[load_rows] @ system.buses.load_share + system.buses.shunt_mw,
        wind_mw,
        forecast_mw,
        capacity_mw,
        solar_mw=solar_columns[0],
        solar_forecast_mw=solar_columns[1],
        solar_capacity_mw=solar_columns[2],
        is_on_truth=~observed.has_forecast[rows],
        min_mw=min_mw,
        max_mw=max_mw,
        ramp_mw=ramp_mw,
        no_load_cost=np.zeros(len(wind_mw)),
        start_cost=np.zeros(len(wind_mw)),
    )


def _with_uncertain(system: System, solar: Solar | None, is_load_uncertain: bool) -> System:
    if is_load_uncertain:
        share = system.buses.load_share if system.is_network else np.ones((1, 1))
        system = replace(system, load_error_share=share)
    if solar and system.is_network:
        own, more = system.plants, solar.plants
        plants = Plants(
            np.append(own.name, more.name),
            np.append(own.bus, solar.bus),
            np.append(own.capacity_mw, more.capacity_mw),
        )
        system = replace(system, plants=plants)
    return system
