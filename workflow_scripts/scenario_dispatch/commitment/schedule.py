"""A window's schedule."""

import json
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints
from scenario_dispatch.common.files import PathLike
from scenario_dispatch.common.records import load_named, save_named
from scenario_dispatch.data.system import Fleet

# The share of its cheapest start that a unit is worth for being on as a horizon or a window ends.
# With the cheapest, no start in the last hour can pay for itself.
CREDITED_SHARE = 0.5
LOWEST, MEDIAN, HIGHEST = range(3)  # the columns of what a schedule was made for
OWN_SERIES, REAL_SERIES = "day-ahead series", "hourly means"


@dataclass(frozen=True)
class Schedule:
    first_day: np.datetime64
    fleet: Fleet
    on: Bools  # (hours, units), and always true for a unit that is not committed
    output_mw: Floats  # (hours, units) as planned on the median path
    wind_mw: Floats  # (hours,) likewise
    # (hours, 3) the load, and the wind and solar, that it was made for
    load_mw: Floats
    available_mw: Floats
    # (hours, batteries) the charge as each hour ends, and what one more stored MWh would save
    charge_mwh: Floats
    worth_per_mwh: Floats
    battery_mw: Floats  # (hours,) the net output of all of them
    loss_of_load: float  # the rate that it was made with
    horizon_hours: Ints  # (days,)
    stand_in_hours: Ints  # (days,) as in `Paths`
    cost: Floats  # (days,) expected, of the day's own hours
    gap: Floats  # (days,) the MIP's relative gap
    gap_dollars: Floats
    load_seen: str = REAL_SERIES
    wind_seen: str = REAL_SERIES

    @property
    def starts(self) -> Bools:
        """(hours, units)"""
        return np.asarray(self.on & ~self._was_on)

    @property
    def start_cost(self) -> Floats:
        """(hours,) of the starts and the stops."""
        stop_cost = (self._was_on & ~self.on) @ self.fleet.stop_cost
        return np.asarray(stop_cost + self.over_starts(self.fleet.start_cost))

    def over_starts(self, by_kind: Floats) -> Floats:
        """Sum, over each hour's starts, an amount for each unit's hot, warm and cold start."""
        fleet, amount = self.fleet, np.zeros(len(self.on))
        hours_off = np.maximum(-fleet.initial_hours, 0)
        for t, (on, starts) in enumerate(zip(self.on, self.starts, strict=True)):
            kind = (fleet.start_after_hours <= hours_off[:, None]).sum(axis=1) - 1
            amount[t] = by_kind[starts, kind[starts]].sum()
            hours_off = np.where(on, 0, hours_off + 1)
        return amount

    @property
    def end_credit(self) -> float:
        return float(self.on[-1] @ end_credits(self.fleet))

    @property
    def _was_on(self) -> Bools:
        """A slow unit begins on, unless its initial state is given."""
        return np.vstack([(self.fleet.initial_hours >= 0) | ~self.fleet.is_slow, self.on[:-1]])


def end_credits(fleet: Fleet) -> Floats:
    return CREDITED_SHARE * fleet.start_cost[:, 0]


def save_schedules(path: PathLike, schedules: Mapping[int | None, Schedule]) -> None:
    """They are by replication. The only one of a strategy that is not random is under None."""
    save_named(path, {json.dumps(number): one for number, one in schedules.items()})


def load_schedules(path: PathLike) -> dict[int | None, Schedule]:
    return {json.loads(name): one for name, one in load_named(path, Schedule).items()}


def first_schedule(path: PathLike) -> Schedule:
    return next(iter(load_schedules(path).values()))
