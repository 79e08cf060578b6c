"""A slow unit as the hourly commitment sees it, and its state between two days.

A unit is on while it is at or above its minimum. It ramps up to that minimum before its first hour,
and down from it after its last. The hourly means of those ramps are worked out from the dispatch's
own intervals, so the schedule and the dispatch agree on them.
"""

import logging
import math
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.commitment.schedule import end_credits
from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.common.words import counted
from scenario_dispatch.data.system import Fleet
from scenario_dispatch.data.window import Window

log = logging.getLogger(__name__)
LONG_AGO_HOURS = 10**6  # no shorter than any minimum time
NOISE_MW = 1e-6


@dataclass(frozen=True)
class UnitState:
    """A unit as a day begins."""

    is_on: bool
    hours: int  # for which it has been on, or off
    output_mw: float  # NaN if it is not known. It may then take any output, or stop at once
    # How many intervals before midnight it had that output. The mean of an hour lies in its middle.
    output_age: float = 0.0
    coming_start: int | None = None  # the hour of a start for which it is already ramping up

    def after(self, on: Bools, output_mw: float, age: float, coming: int | None) -> "UnitState":
        """The state after a day with those hours on."""
        is_on = bool(on[-1])
        hours = int((on[::-1] == is_on).cumprod().sum())
        if hours == len(on) and is_on == self.is_on:
            hours += self.hours
        return UnitState(is_on, hours, output_mw, age, coming)


@dataclass(frozen=True)
class SlowUnit:
    bus: int
    min_mw: float
    max_mw: float
    ramp_mw: float  # in one interval of the dispatch
    edge_mw: float  # the most that it gives in its first interval on, and in its last
    per_hour: int  # intervals
    must_run: bool
    up_hours: int
    given_down_hours: int
    start_cost: Floats  # hot, warm and cold
    start_after_hours: Ints
    stop_cost: float
    end_credit: float
    least_per_hour: float  # its cost at its minimum
    low_per_mwh: float  # its cost below its minimum
    # The segments above its minimum.
    width_mw: list[float]
    cost_per_mwh: list[float]
    first_state: UnitState

    @classmethod
    def of(cls, window: Window, fleet: Fleet, g: int) -> "SlowUnit":
        """The window's units must have the costs that they have under a commitment."""
        units = window.system.units
        is_own = np.arange(len(units.name)) == g
        below_mw = units.by_segment(units.min_mw * is_own)
        width_mw = units.by_segment(units.max_mw * is_own) - below_mw
        charged_per_hour = below_mw @ units.segment_cost_per_mwh
        hours = int(fleet.initial_hours[g]) or LONG_AGO_HOURS
        return cls(
            bus=int(units.bus[g]),
            min_mw=float(units.min_mw[g]),
            max_mw=float(units.max_mw[g]),
            ramp_mw=float(window.ramp_mw[g]),
            edge_mw=float(max(units.min_mw[g], min(window.ramp_mw[g], fleet.edge_mw[g]))),
            per_hour=round(1 / window.hours),
            must_run=bool(fleet.must_run[g]),
            up_hours=int(fleet.up_hours[g]),
            given_down_hours=int(fleet.down_hours[g]),
            start_cost=fleet.start_cost[g],
            start_after_hours=fleet.start_after_hours[g],
            stop_cost=float(fleet.stop_cost[g]),
            end_credit=float(end_credits(fleet)[g]),
            least_per_hour=float(fleet.least_per_hour[g]),
            low_per_mwh=float(charged_per_hour / max(units.min_mw[g], NOISE_MW)),
            width_mw=width_mw[width_mw > NOISE_MW].tolist(),
            cost_per_mwh=units.segment_cost_per_mwh[width_mw > NOISE_MW].tolist(),
            first_state=UnitState(hours > 0, abs(hours), float(fleet.initial_mw[g])),
        )

    @property
    def range_mw(self) -> float:
        return self.max_mw - self.min_mw

    @property
    def hourly_ramp_mw(self) -> float:
        return self.ramp_mw * self.per_hour

    @property
    def edge_hour_mw(self) -> float:
        """The most that it gives in its first hour on, and in its last, on average."""
        rising_mw = self.edge_mw + self.ramp_mw * np.arange(self.per_hour)
        return float(np.minimum(rising_mw, self.max_mw).mean())

    @property
    def ramp_intervals(self) -> int:
        """For how long it is above zero before a start, or after a stop."""
        if not self.ramp_mw:
            return LONG_AGO_HOURS * self.per_hour
        return max(math.ceil(self.min_mw / self.ramp_mw - NOISE_MW) - 1, 0)

    @property
    def ramp_hours(self) -> int:
        return math.ceil(self.ramp_intervals / self.per_hour)

    @property
    def down_hours(self) -> int:
        """A stop lasts at least long enough to reach zero, and to return."""
        return max(self.given_down_hours, math.ceil((2 * self.ramp_intervals + 1) / self.per_hour))

    def fading_mw(self, hour: int) -> float:
        """Its mean output in that hour after a stop, from 0. Before a start it is the same."""
        intervals = hour * self.per_hour + np.arange(1, self.per_hour + 1)
        return float(np.maximum(self.min_mw - self.ramp_mw * intervals, 0.0).mean())

    def first_change(self, state: UnitState) -> int:
        """The first hour of a day in which it may stop, if it is on, or else start."""
        if state.is_on:
            above_mw = state.output_mw - self.edge_mw - NOISE_MW
            if not self.ramp_mw:
                return 0 if math.isnan(state.output_mw) else LONG_AGO_HOURS
            intervals = above_mw / self.ramp_mw - state.output_age if above_mw > 0 else 0
            return max(self.up_hours - state.hours, math.ceil(intervals / self.per_hour), 0)
        if state.coming_start is not None:
            return state.coming_start
        down_hours = self.down_hours if self.is_fading(state) else self.given_down_hours
        return max(down_hours - state.hours, self.ramp_hours)

    def is_fading(self, state: UnitState) -> bool:
        """Whether it may still be ramping down from a stop."""
        return not state.is_on and state.output_mw > NOISE_MW


def note_unnamed_units(fleet: Fleet, names: Texts) -> None:
    """Say so if the initial state is given for some units and not for others."""
    unnamed = names[fleet.is_slow & (fleet.initial_hours == 0)]
    if unnamed.size and fleet.initial_hours.any():
        log.warning(
            f"initial_status.csv has no column for {unnamed[0]}, so it begins each window on "
            f"({counted(len(unnamed), 'such unit')} in all). Add the column if that is wrong."
        )
