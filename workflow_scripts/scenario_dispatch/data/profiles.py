"""Series of wind, solar or load by plant or area, with their persistence forecast and errors."""

from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.repeated_days import RepeatedDays
from scenario_dispatch.data.series import Day, Series, by_hour, day_of, side_by_side
from scenario_dispatch.errors import StudyError

DARK = 0.001  # of the solar capacity: meters show a little output at night


@dataclass(frozen=True)
class Profiles:
    """A column for each wind plant, solar plant or area of load. All are called plants here."""

    output: Series
    source: str  # the files, for messages
    name: Texts  # (plants,)
    capacity_mw: Floats  # (plants,)
    is_continuous: Bools  # (intervals,) no break lies before it, such as the end of a year
    is_original: Bools  # (intervals,) it is not a copy that stands in for a missing 29 February
    is_held: Bools  # (intervals,) it was filled in over a gap
    series: Ints  # (plants,) from 0; plants with the same number share one series, by capacity
    quantity: Texts  # (plants,) "wind", "solar" or "load"
    repeated_days: RepeatedDays
    lead: int = 1  # an interval is dispatched on the data up to this many intervals before it
    # A whole day is decided at once. `lead` is then that of its first interval.
    decides_daily: bool = False

    @classmethod
    def of(
        cls, output: Series, source: str, name: Texts, capacity_mw: Floats, quantity: str = "wind"
    ) -> "Profiles":
        """Make profiles with a series for each plant, and no break."""
        intervals = len(output.values_mw)
        return cls(
            output=output,
            source=source,
            name=name,
            capacity_mw=capacity_mw,
            is_continuous=np.arange(intervals) > 0,
            is_original=np.ones(intervals, bool),
            is_held=np.zeros(intervals, bool),
            series=np.arange(len(name)),
            quantity=np.full(len(name), quantity),
            repeated_days=RepeatedDays.find(output, quantity),
        )

    @classmethod
    def none(cls, load: Series) -> "Profiles":
        """Make profiles without any plant, on the load's days."""
        no_messages = np.full(load.days, "")
        no_columns = load.values_mw[:, :0]
        empty = Series(load.first_day, load.interval_minutes, no_columns, no_messages, no_messages)
        return cls.of(empty, "no plant", np.zeros(0, str), np.zeros(0))

    def scaled(self, factor: float) -> "Profiles":
        return replace(
            self, output=self.output.scaled(factor), capacity_mw=self.capacity_mw * factor
        )

    def hourly(self) -> "Profiles":
        """Take the mean of each hour."""
        minutes = self.output.interval_minutes
        return replace(
            self,
            output=self.output.hourly(),
            is_continuous=by_hour(self.is_continuous, minutes).all(axis=1),
            is_original=by_hour(self.is_original, minutes).all(axis=1),
            is_held=by_hour(self.is_held, minutes).all(axis=1),
        )

    def with_origin(self, **changes: Any) -> "Profiles":
        return replace(self, output=self.output.with_origin(**changes))

    def beside(self, other: "Profiles") -> "Profiles":
        """Join the plants of both, over the days that they share."""
        output = side_by_side([self.output, other.output], f"{self.source}, {other.source}")
        own_rows = self.output.span(output.first_day, output.days)
        other_rows = other.output.span(output.first_day, output.days)
        are_continuous = self.is_continuous[own_rows] & other.is_continuous[other_rows]
        return Profiles(
            output=output,
            source=self.source,
            name=np.concatenate([self.name, other.name]),
            capacity_mw=np.concatenate([self.capacity_mw, other.capacity_mw]),
            is_continuous=are_continuous & (np.arange(len(are_continuous)) > 0),
            is_original=self.is_original[own_rows] & other.is_original[other_rows],
            is_held=self.is_held[own_rows] | other.is_held[other_rows],
            series=np.concatenate([self.series, other.series]),
            quantity=np.concatenate([self.quantity, other.quantity]),
            repeated_days=RepeatedDays.of(self.repeated_days.rows() + other.repeated_days.rows()),
        )

    def distinct(self) -> tuple["Profiles", Floats]:
        """Merge the plants that share a series. Also return their shares, (series, plants)."""
        _, first_plant, series = np.unique(self.series, return_index=True, return_inverse=True)
        if len(first_plant) == len(series):
            return self, np.eye(len(series))
        is_member = 1.0 * (np.arange(len(first_plant))[:, None] == series)
        capacity_mw = is_member @ self.capacity_mw
        merged = replace(
            self,
            output=replace(self.output, values_mw=self.output.values_mw @ is_member.T),
            name=self.name[first_plant],
            capacity_mw=capacity_mw,
            series=series[first_plant],
            quantity=self.quantity[first_plant],
        )
        return merged, is_member * self.capacity_mw / np.maximum(capacity_mw, 1e-12)[:, None]

    @property
    def quantities(self) -> list[str]:
        return list(dict.fromkeys(self.quantity.tolist()))

    @property
    def what(self) -> str:
        """The quantities in words, for messages."""
        return " and ".join(self.quantities)

    @property
    def by_quantity(self) -> Floats:
        """`values @ by_quantity` has a column for each quantity."""
        return np.asarray(1.0 * (self.quantity[:, None] == np.array(self.quantities)))

    def summed(self) -> "Profiles":
        """Sum the plants of each quantity."""
        names = np.array(self.quantities)
        return replace(
            self,
            output=replace(self.output, values_mw=self.output.values_mw @ self.by_quantity),
            name=names,
            capacity_mw=self.capacity_mw @ self.by_quantity,
            series=np.arange(len(names)),
            quantity=names,
        )

    @cached_property
    def is_night(self) -> Bools:
        """Whether solar is expected to give nothing.

        That is so if it gave nothing in the last known interval, and nothing within one interval
        of this time of day on each of the last seven days. A day ahead, only those days count.
        """
        is_solar = self.quantity == "solar"
        if not is_solar.any():
            return np.zeros(len(self.is_continuous), bool)
        per_day = self.output.per_day
        total_mw = self.output.values_mw[:, is_solar].sum(axis=1)
        is_dark = total_mw <= DARK * self.capacity_mw[is_solar].sum()  # an unknown value is not
        is_night = np.ones_like(is_dark)
        same_time = [day * per_day + near for day in range(1, 8) for near in (-1, 0, 1)]
        if self.decides_daily:
            lags = {lag for lag in same_time if lag >= self.longest_lead}
        else:
            lags = {max(lag, self.lead) for lag in (0, *same_time)}
        is_night[: max(min(lags), per_day) + 1] = False
        for lag in lags:
            is_night[lag:] &= is_dark[: max(len(is_dark) - lag, 0)]
        return np.asarray(is_night)

    def with_lead(self, lead: int) -> "Profiles":
        if not isinstance(lead, Integral) or not 1 <= lead <= self.output.per_day:
            raise StudyError(
                f"lead_intervals: must be a whole number from 1 to {self.output.per_day}, which "
                f"is a day, not {lead!r}."
            )
        if lead == self.lead and not self.decides_daily:
            return self
        return replace(self, lead=int(lead), decides_daily=False)

    @cached_property
    def leads(self) -> Ints:
        """(intervals,)"""
        in_day = np.arange(len(self.is_continuous)) % self.output.per_day
        return np.asarray(self.lead + in_day * self.decides_daily)

    @property
    def longest_lead(self) -> int:
        return self.lead + (self.output.per_day - 1) * self.decides_daily

    @cached_property
    def has_forecast(self) -> Bools:
        """Whether the interval and the last known one were measured, with no break between them.

        A day ahead, a break or a held value changes too little to matter.
        """
        if self.decides_daily:
            is_known = np.isfinite(self.output.values_mw + self._day_ahead_persistence_mw)
            return np.asarray(is_known.all(axis=1))
        is_measured = np.isfinite(self.output.values_mw).all(axis=1) & ~self.is_held
        breaks = np.convolve(~self.is_continuous, np.ones(self.lead))[: len(is_measured)]
        # What rolls round from the end lies across the break before the first interval.
        return np.asarray((breaks == 0) & is_measured & np.roll(is_measured, self.lead))

    def forecast_mw(self, rows: slice) -> Floats:
        """Return the persistence forecast. Where there is none, return the value."""
        if self.decides_daily:
            persistence_mw = self._day_ahead_persistence_mw[rows]
            return np.where(
                self.has_forecast[rows, None], persistence_mw, self.output.values_mw[rows]
            )
        index = np.arange(rows.start, rows.stop)
        return np.asarray(self.output.values_mw[index - self.lead * self.has_forecast[rows]])

    @cached_property
    def _day_ahead_persistence_mw(self) -> Floats:
        """The wind's last known value. Solar and load repeat the last known day, hour by hour."""
        per_day, leads = self.output.per_day, self.leads[:, None]
        lags = np.where(self.quantity == "wind", leads, -(-leads // per_day) * per_day)
        source = np.arange(len(leads))[:, None] - lags
        values_mw = np.take_along_axis(self.output.values_mw, np.maximum(source, 0), axis=0)
        return np.where(source >= 0, values_mw, np.nan)

    def errors_mw(self, rows: slice) -> Floats:
        """Return persistence errors, (intervals, plants), NaN where they must not train a model."""
        errors_mw = self.output.values_mw[rows] - self.forecast_mw(rows)
        return np.where((self.has_forecast & self.is_original)[rows, None], errors_mw, np.nan)

    def history(self, first_day: Day, days: int) -> slice:
        """Return the rows of the days before `first_day` that are known at its first dispatch."""
        rows = self.output.overlap(day_of(first_day) - days, days)
        return slice(rows.start, max(rows.stop - self.lead + 1, rows.start))


@dataclass(frozen=True)
class Solar:
    """Solar plants that are separate from the units, so that they can be uncertain."""

    plants: Profiles
    bus: Ints  # (plants,) on the network
