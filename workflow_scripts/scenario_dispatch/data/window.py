"""The days that one run dispatches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts, Times
from scenario_dispatch.data.balancing import Balancing, BatteryPlan
from scenario_dispatch.data.forecast import Actual
from scenario_dispatch.data.merit_order import UnitLimits
from scenario_dispatch.data.observed import observe
from scenario_dispatch.data.profiles import Profiles, Solar
from scenario_dispatch.data.ramps import highest_path_below
from scenario_dispatch.data.repeated_days import RepeatedDays
from scenario_dispatch.data.series import Day, require_whole
from scenario_dispatch.data.system import Plants, System
from scenario_dispatch.errors import StudyError


@dataclass(frozen=True)
class Window:
    """On the copper plate there is one bus, and wind, solar and load have a column each.

    The forecast of what is not uncertain is the value itself.
    """

    system: System  # its plants are the wind's and then the solar ones
    wind: Profiles  # all of it, by plant, before and after the window too
    solar: Profiles  # likewise; it has no plant if solar is not read by itself
    observed: Profiles  # all the uncertain series, before and after the window too
    time: Times  # (intervals,) when each starts
    hours: float  # the length of one interval
    load_mw: Floats  # (intervals, buses)
    wind_mw: Floats  # (intervals, plants)
    forecast_mw: Floats  # (intervals, plants)
    capacity_mw: Floats  # (plants,)
    solar_mw: Floats  # (intervals, solar plants)
    solar_forecast_mw: Floats
    solar_capacity_mw: Floats
    # (intervals,) it has no forecast, for a gap or a break, so all cells dispatch on actual values
    uses_actual_values: Bools
    min_mw: Floats  # (intervals, units)
    max_mw: Floats  # (intervals, units)
    ramp_mw: Floats  # (units,) per interval
    no_load_cost: Floats  # (intervals,) dollars that a commitment has settled beforehand
    start_cost: Floats
    start_tonnes: Floats  # (intervals,) of CO₂
    follows_series: Bools  # of `all_units`: hydro and solar whose series says what they could give
    battery_plan: BatteryPlan | None = None  # every commitment gives one, even of no battery
    balancing: Balancing | None = None  # the units above are then those of the first stage

    @property
    def unit_limits(self) -> UnitLimits:
        return UnitLimits(self.system.units, self.min_mw, self.max_mw)

    @property
    def all_units(self) -> UnitLimits:
        """With the fast units, which the window's own leave out."""
        return self.balancing.all_units if self.balancing else self.unit_limits

    @property
    def is_committed(self) -> bool:
        return self.battery_plan is not None

    @property
    def days(self) -> int:
        return len(self.time) // self.observed.output.per_day

    @property
    def first_day(self) -> np.datetime64:
        return np.datetime64(self.time[0], "D")

    @property
    def lead_minutes(self) -> int:
        return self.observed.lead * self.system.load.interval_minutes

    def lead_at(self, index: int) -> int:
        return int(self.observed.leads[self.rows.start + index])

    @cached_property
    def rows(self) -> slice:
        """The window's rows in `observed`."""
        return self.observed.output.rows(self.first_day, self.days)

    @property
    def is_night(self) -> Bools:
        """Whether solar is expected to give nothing. It never is, unless solar is uncertain."""
        return self.observed.is_night[self.rows]

    @property
    def is_per_plant(self) -> bool:
        """Whether the errors have a column for each plant and area, not one for each quantity."""
        return self.system.is_network

    @cached_property
    def series(self) -> tuple[str, ...]:
        """The names of the errors' columns."""
        observed = self.observed
        return tuple(observed.name.tolist() if self.is_per_plant else observed.quantities)

    @cached_property
    def quantity(self) -> Texts:
        """The quantity of each of the errors' columns."""
        return self.observed.quantity if self.is_per_plant else np.array(self.series)

    def actual(self, quantity: str) -> Actual:
        """Return all the data of the wind, the solar or the load."""
        return Actual.of(quantity, self.system.load, self.wind, self.solar)

    def by_series(self, values_mw: Floats) -> Floats:
        """Turn the columns of `observed` into those of the errors."""
        return values_mw if self.is_per_plant else values_mw @ self.observed.by_quantity

    @cached_property
    def signed_forecast_mw(self) -> Floats:
        """(intervals, series), with a minus sign on load."""
        return self.by_series(self.observed.forecast_mw(self.rows))

    @cached_property
    def errors_mw(self) -> Floats:
        """The actual errors, (intervals, series)."""
        return self.by_series(self.observed.output.values_mw[self.rows]) - self.signed_forecast_mw

    @cached_property
    def error_range_mw(self) -> tuple[Floats, Floats]:
        """Output lies between 0 and capacity, and load between 0 and ten times its forecast."""
        forecast_mw = self.signed_forecast_mw
        is_load = self.quantity == "load"
        capacity_mw = self.by_series(self.observed.capacity_mw)
        return np.where(is_load, 9 * forecast_mw, -forecast_mw), capacity_mw - forecast_mw

    @cached_property
    def total_error_range_mw(self) -> list[tuple[float, float]]:
        low_mw, high_mw = self.error_range_mw
        return list(zip(low_mw.sum(axis=1).tolist(), high_mw.sum(axis=1).tolist(), strict=True))

    @cached_property
    def uncertain_plants(self) -> slice:
        """The plants that have a column of errors. The load's columns come after."""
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
        if not self.system.has_uncertain_load:
            return self.load_mw
        errors_mw = self.errors_mw[:, self.quantity == "load"]
        return np.asarray(self.load_mw + errors_mw @ self.system.load_error_share)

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
    def _repeated_wind_days(self) -> RepeatedDays:
        return self.wind.repeated_days.ahead_of(self.first_day, self.days)

    def wind_before_mw(self, index: int) -> Floats:
        """Return all the wind that is known when `index` is dispatched."""
        wind_mw = self._wind_so_far_mw[: index - len(self.time) - self.lead_at(index) + 1]
        if self._repeated_wind_days.day.size:
            wind_mw = wind_mw.copy()
            quantity = np.full(wind_mw.shape[1], "wind")
            self._repeated_wind_days.hide(wind_mw, quantity, self.wind.output, self.time[index])
            wind_mw.flags.writeable = False
        return wind_mw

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
    """Take `days` days from the data. `minimum_output` holds every unit at or above its PMin."""
    load = system.load
    wind = wind or Profiles.none(load)
    sun = solar.plants if solar else Profiles.none(load)
    if {wind.output.interval_minutes, sun.output.interval_minutes} != {load.interval_minutes}:
        raise StudyError(
            "The system, wind and solar must be read with the same `interval_minutes`."
        )
    system = system.without_units(sun.name)  # solar that is given by itself must not count twice
    require_whole([load, wind.output, sun.output], first_day, days)
    observed = observe(uncertain, system, wind, solar, lead_intervals)
    load_rows = load.rows(first_day, days)
    observed_rows = observed.output.rows(first_day, days)

    def output_mw(plants: Profiles) -> Floats:
        return plants.output.values_mw[plants.output.rows(first_day, days)]

    def forecast_mw(plants: Profiles, quantity: str) -> Floats:
        if quantity not in uncertain:
            return output_mw(plants)
        return observed.forecast_mw(observed_rows)[:, observed.quantity == quantity]

    def by_solar_plant(values_mw: Floats) -> Floats:
        return system.by_plant(values_mw) if solar else values_mw  # without solar, no column

    min_mw, max_mw, ramp_mw = _unit_limits_mw(system, first_day, days, minimum_output)
    followed = system.unit_series
    return Window(
        system=_with_uncertain(system, solar, "load" in uncertain),
        wind=wind,
        solar=sun,
        observed=observed,
        time=load.time(load_rows),
        hours=load.interval_minutes / 60,
        load_mw=load.values_mw[load_rows] @ system.buses.load_share + system.buses.shunt_mw,
        wind_mw=system.by_plant(output_mw(wind)),
        forecast_mw=system.by_plant(forecast_mw(wind, "wind")),
        capacity_mw=system.by_plant(wind.capacity_mw),
        solar_mw=by_solar_plant(output_mw(sun)),
        solar_forecast_mw=by_solar_plant(forecast_mw(sun, "solar")),
        solar_capacity_mw=by_solar_plant(sun.capacity_mw),
        uses_actual_values=~observed.has_forecast[observed_rows],
        min_mw=min_mw,
        max_mw=max_mw,
        ramp_mw=ramp_mw,
        no_load_cost=np.zeros(len(min_mw)),
        start_cost=np.zeros(len(min_mw)),
        start_tonnes=np.zeros(len(min_mw)),
        follows_series=np.isin(np.arange(len(ramp_mw)), followed.unit[~followed.is_thermal]),
    )


def load_shares(load_mw: Floats) -> Floats:
    """Each bus's weight in a mean price, (intervals, buses). Without any load, they are equal."""
    load_mw = load_mw + 1e-12
    return np.asarray(load_mw / load_mw.sum(axis=1, keepdims=True))


def _unit_limits_mw(
    system: System, first_day: Day, days: int, minimum_output: bool
) -> tuple[Floats, Floats, Floats]:
    """Return the minimum and the maximum, (intervals, units), and the ramp in one interval."""
    units, followed = system.units, system.unit_series
    shape = days * system.load.per_day, len(units.name)
    min_mw = np.broadcast_to(units.min_mw if minimum_output else np.zeros(shape[1]), shape)
    max_mw = np.broadcast_to(units.max_mw, shape)
    ramp_mw = np.minimum(units.ramp_mw_per_minute * system.load.interval_minutes, units.max_mw)
    if followed.unit.size:
        min_mw, max_mw = min_mw.copy(), max_mw.copy()
        lower_mw, upper_mw = (
            series.values_mw[series.rows(first_day, days)]
            for series in (followed.min_mw, followed.max_mw)
        )
        # Hydro and solar follow their series at any speed. A thermal unit ramps in time for its.
        own_ramp_mw = np.where(followed.is_thermal, ramp_mw[followed.unit], upper_mw.max(axis=0))
        lower_mw = np.maximum(lower_mw, min_mw[:, followed.unit] * followed.is_thermal)
        upper_mw = highest_path_below(upper_mw, own_ramp_mw)
        lower_mw = np.minimum(-highest_path_below(-lower_mw, own_ramp_mw), upper_mw)
        min_mw[:, followed.unit], max_mw[:, followed.unit] = lower_mw, upper_mw
        ramp_mw[followed.unit] = own_ramp_mw
    return min_mw, max_mw, ramp_mw


def _with_uncertain(system: System, solar: Solar | None, is_load_uncertain: bool) -> System:
    """Add the areas of an uncertain load, and the solar plants, to the system."""
    if is_load_uncertain:
        share = system.buses.load_share if system.is_network else np.ones((1, 1))
        system = replace(system, load_error_share=share)
    if solar and system.is_network:
        plants = Plants(
            name=np.append(system.plants.name, solar.plants.name),
            bus=np.append(system.plants.bus, solar.bus),
            capacity_mw=np.append(system.plants.capacity_mw, solar.plants.capacity_mw),
        )
        system = replace(system, plants=plants)
    return system
