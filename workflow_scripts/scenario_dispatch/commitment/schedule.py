"""A window's schedule, and the limits and costs that it sets for the dispatch."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.system import Fleet
from scenario_dispatch.data.window import Window

HOUR_COLUMNS = ["week", "time", "unit", "fuel", "on", "start", "output_mw", "load_mw"]
DAY_COLUMNS = ["week", "day", "horizon_hours", "cost", "gap", "starts", "load_seen", "wind_seen"]


@dataclass(frozen=True)
class Schedule:
    first_day: np.datetime64
    fleet: Fleet
    on: Bools  # (hours, units); always, for a unit that is not committed
    output_mw: Floats  # (hours, units) as planned
    wind_mw: Floats  # (hours,) as planned
    load_mw: Floats
    horizon_hours: Ints  # (days,)
    cost: Floats  # (days,) of the hours that were kept
    gap: Floats  # (days,)

    @property
    def starts(self) -> Bools:
        hours = self.fleet.initial_hours
        before = np.vstack([np.where(hours, hours > 0, self.on[0]), self.on[:-1]])
        return np.asarray(self.on & ~before)

    def applied_to(self, window: Window) -> Window:
        """A slow unit costs its segments or its mean slope, and the rest is its no-load cost.

        It ramps up to its minimum before its first hour, and down from it after its last. Those
        paths keep to its ramp rate, so the dispatch can always follow them.
        """
        fleet, units, per_hour = self.fleet, window.system.units, round(1 / window.hours)
        on, ramp_mw = self.on.repeat(per_hour, axis=0), window.ramp_mw
        lower_mw = np.maximum(-_within_ramp(np.where(on, -units.min_mw, 0.0), ramp_mw), 0.0)
        upper_mw = _within_ramp(np.where(on, units.max_mw, lower_mw), ramp_mw)

        if not units.extra_segments.unit.size:
            width_mw, rise = (np.ptp(c, axis=1) for c in (fleet.curve_mw, fleet.curve_per_hour))
            has_range = fleet.is_slow & (width_mw > 0)
            slope = np.divide(rise, width_mw, out=units.cost_per_mwh.copy(), where=has_range)
            units = replace(units, cost_per_mwh=slope)
        at_minimum = units.by_unit(units.by_segment(units.min_mw) * units.segment_cost_per_mwh)
        no_load = (fleet.curve_per_hour[:, 0] - at_minimum) * fleet.is_slow
        start_cost = np.zeros(len(on))
        start_cost[::per_hour] = self.starts @ fleet.start_cost
        return replace(
            window,
            system=replace(window.system, units=units),
            min_mw=np.where(fleet.is_slow, lower_mw, window.min_mw * ~fleet.is_thermal),
            max_mw=np.where(fleet.is_slow, upper_mw, window.max_mw),
            no_load_cost=on @ no_load * window.hours,
            start_cost=start_cost,
            is_committed=True,
        )

    def hour_rows(self, names: Texts) -> Iterator[list[Any]]:
        """`on` and `start` are empty for what is not committed."""
        week, fleet, starts = str(self.first_day), self.fleet, self.starts
        for t, load_mw in enumerate(self.load_mw):
            time = f"{self.first_day + t // 24} {t % 24:02}:00:00"
            for g, name in enumerate(names.tolist()):
                state = (
                    [int(self.on[t, g]), int(starts[t, g])] if fleet.is_slow[g] else [None, None]
                )
                yield [
                    week,
                    time,
                    name,
                    str(fleet.fuel[g]),
                    *state,
                    self.output_mw[t, g].round(4),
                    load_mw,
                ]
            yield [week, time, "(all wind)", "Wind", None, None, self.wind_mw[t].round(4), load_mw]

    def day_rows(self) -> Iterator[list[Any]]:
        starts = self.starts.reshape(len(self.cost), -1).sum(axis=1)
        for i, row in enumerate(zip(self.horizon_hours, self.cost, self.gap, starts, strict=True)):
            yield [str(self.first_day), str(self.first_day + i), *row]


def _within_ramp(limit_mw: Floats, ramp_mw: Floats) -> Floats:
    """The highest path, (intervals, units), that stays below `limit_mw` and keeps to the ramp."""
    path_mw = limit_mw.copy()
    for rows in (path_mw, path_mw[::-1]):
        for t in range(1, len(rows)):
            rows[t] = np.minimum(rows[t], rows[t - 1] + ramp_mw)
    return path_mw
