"""A window's schedule, and the limits and costs that it sets for the dispatch."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.ramps import highest_path_below
from scenario_dispatch.data.system import Fleet, Units
from scenario_dispatch.data.window import Window

HOUR_COLUMNS = ["week", "time", "unit", "fuel", "on", "start", "output_mw", "load_mw"]
DAY_COLUMNS = ["week", "day", "horizon_hours", "cost", "gap", "starts", "load_seen", "wind_seen"]


@dataclass(frozen=True)
class Schedule:
    first_day: np.datetime64
    fleet: Fleet
    on: Bools  # (hours, units), and always true for a unit that is not committed
    output_mw: Floats  # (hours, units) as planned
    wind_mw: Floats  # (hours,) as planned
    load_mw: Floats  # (hours,)
    horizon_hours: Ints  # (days,)
    cost: Floats  # (days,) of the hours that were kept
    gap: Floats  # (days,) the relative optimality gap

    @property
    def starts(self) -> Bools:
        """(hours, units). A unit whose initial state is unknown has no start in the first hour."""
        initial_hours = self.fleet.initial_hours
        initially_on = np.where(initial_hours == 0, self.on[0], initial_hours > 0)
        was_on = np.vstack([initially_on, self.on[:-1]])
        return np.asarray(self.on & ~was_on)

    def applied_to(self, window: Window) -> Window:
        """The window with the limits and costs that follow from this schedule.

        A slow unit ramps up to its minimum before its first hour, and down from it after its last.
        Its limits change no faster than its ramp rate, so the dispatch can always follow them.
        """
        fleet = self.fleet
        per_hour = round(1 / window.hours)
        on = self.on.repeat(per_hour, axis=0)

        units = window.system.units
        # With the sign reversed, this finds the lowest path that stays above the minimum.
        lower_mw = -highest_path_below(np.where(on, -units.min_mw, 0.0), window.ramp_mw)
        lower_mw = np.maximum(lower_mw, 0.0)
        upper_mw = highest_path_below(np.where(on, units.max_mw, lower_mw), window.ramp_mw)

        if not units.has_curves:
            units = _with_mean_slopes(units, fleet)
        start_cost = np.zeros(len(on))
        start_cost[::per_hour] = self.starts @ fleet.start_cost
        return replace(
            window,
            system=replace(window.system, units=units),
            min_mw=np.where(fleet.is_slow, lower_mw, window.min_mw * ~fleet.is_thermal),
            max_mw=np.where(fleet.is_slow, upper_mw, window.max_mw),
            no_load_cost=on @ _no_load_cost_per_hour(units, fleet) * window.hours,
            start_cost=start_cost,
            is_committed=True,
        )

    def hour_rows(self, names: Texts) -> Iterator[list[Any]]:
        """Rows with `HOUR_COLUMNS`. `on` and `start` are empty for a unit that is not committed."""
        week = str(self.first_day)
        starts = self.starts
        for t, load_mw in enumerate(self.load_mw):
            time = f"{self.first_day + t // 24} {t % 24:02}:00:00"
            for g, name in enumerate(names.tolist()):
                fuel = str(self.fleet.fuel[g])
                on = int(self.on[t, g]) if self.fleet.is_slow[g] else None
                start = int(starts[t, g]) if self.fleet.is_slow[g] else None
                yield [week, time, name, fuel, on, start, self.output_mw[t, g].round(4), load_mw]
            yield [week, time, "(all wind)", "Wind", None, None, self.wind_mw[t].round(4), load_mw]

    def day_rows(self) -> Iterator[list[Any]]:
        """Rows with `DAY_COLUMNS`, without the last two, which come from the outlook."""
        week = str(self.first_day)
        days = len(self.cost)
        starts = self.starts.reshape(days, -1).sum(axis=1)
        for i in range(days):
            day = str(self.first_day + i)
            yield [week, day, self.horizon_hours[i], self.cost[i], self.gap[i], starts[i]]


def _with_mean_slopes(units: Units, fleet: Fleet) -> Units:
    """Give each slow unit the mean slope of its cost curve as its cost of energy."""
    range_mw = np.ptp(fleet.curve_mw, axis=1)
    rise_per_hour = np.ptp(fleet.curve_per_hour, axis=1)
    has_slope = fleet.is_slow & (range_mw > 0)
    slope = np.divide(rise_per_hour, range_mw, out=units.cost_per_mwh.copy(), where=has_slope)
    return replace(units, cost_per_mwh=slope)


def _no_load_cost_per_hour(units: Units, fleet: Fleet) -> Floats:
    """Each slow unit's cost at its minimum output, less what the dispatch charges for that."""
    charged_per_hour = units.by_unit(units.by_segment(units.min_mw) * units.segment_cost_per_mwh)
    return np.asarray((fleet.curve_per_hour[:, 0] - charged_per_hour) * fleet.is_slow)
