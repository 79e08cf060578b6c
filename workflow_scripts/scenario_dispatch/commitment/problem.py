"""The data of a window's commitment, and of one day of it."""

from dataclasses import dataclass, replace

import numpy as np

from scenario_dispatch.commitment.paths import Paths
from scenario_dispatch.commitment.slow_unit import SlowUnit, UnitState
from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.series import by_hour
from scenario_dispatch.data.system import Costs, Fleet, System
from scenario_dispatch.data.window import Window


@dataclass(frozen=True)
class FreeSteps:
    """The units that are not committed. Segments with one bus and one cost form one step."""

    bus: Ints  # (steps,)
    cost_per_mwh: Floats
    step: Ints  # (segments,) that each segment of the window's units is in; -1 for a slow unit's
    segment_lower_mw: Floats  # (hours, segments)
    segment_upper_mw: Floats

    @classmethod
    def of(cls, window: Window, fleet: Fleet) -> "FreeSteps":
        units, minutes = window.system.units, window.system.load.interval_minutes
        unit = np.append(np.arange(len(units.name)), units.extra_segments.unit)
        is_free = ~fleet.is_slow[unit]
        kinds = np.column_stack([units.bus[unit], units.segment_cost_per_mwh])[is_free]
        distinct, step_of_free = np.unique(kinds, axis=0, return_inverse=True)
        step = np.full(len(unit), -1)
        step[is_free] = step_of_free
        lower_mw, upper_mw = (
            by_hour(units.by_segment(limit_mw), minutes).mean(axis=1) * is_free
            for limit_mw in (window.min_mw, window.max_mw)
        )
        return cls(distinct[:, 0].astype(np.int64), distinct[:, 1], step, lower_mw, upper_mw)

    def during(self, hours: slice) -> "FreeSteps":
        lower_mw, upper_mw = self.segment_lower_mw[hours], self.segment_upper_mw[hours]
        return replace(self, segment_lower_mw=lower_mw, segment_upper_mw=upper_mw)

    def limits_mw(self) -> tuple[Floats, Floats]:
        """Each is (hours, steps)."""
        return self.segment_lower_mw @ self._members, self.segment_upper_mw @ self._members

    def by_segment(self, output_mw: Floats) -> Floats:
        """Share the steps' output, (hours, steps), in proportion to their segments' room."""
        lower_mw, upper_mw = self.limits_mw()
        used = (output_mw - lower_mw) / np.maximum(upper_mw - lower_mw, 1e-9)
        room_mw = self.segment_upper_mw - self.segment_lower_mw
        return np.asarray(self.segment_lower_mw + room_mw * (used @ self._members.T))

    @property
    def _members(self) -> Floats:
        return np.asarray(1.0 * (self.step[:, None] == np.arange(len(self.bus))))


@dataclass(frozen=True)
class Problem:
    """What is the same on every day."""

    system: System
    grid: Grid
    slow_units: dict[int, SlowUnit]  # by their number among the system's units
    batteries: Batteries
    costs: Costs
    spinning_margin: float  # of the load


@dataclass(frozen=True)
class Day:
    paths: Paths
    free: FreeSteps
    states: dict[int, UnitState]  # of the slow units
    charge_mwh: Floats  # (batteries,) as the day begins
