"""Output by plant, of wind or of solar, with its persistence forecast and errors."""

from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.replays import Replays
from scenario_dispatch.data.series import Day, Series, day_of, follows_known, side_by_side
from scenario_dispatch.errors import StudyError

DARK = 0.001  # of the solar capacity: meters show a little at night


@dataclass(frozen=True)
class Profiles:
    """The output of each wind plant. Solar plants and `observe`'s mixture are kept in it too."""

    output: Series
    source: str  # the files, for messages
    name: Texts  # (plants,)
    capacity_mw: Floats  # (plants,)
    continuous: Bools  # (intervals,) this interval really followed the one before it
    original: Bools  # (intervals,) not a copy that stands in for a missing 29 February
    # (intervals,) filled in over a gap, or the first after one
    bridged: Bools
    series: Ints  # (plants,) from 0; plants with the same number share one series, by capacity
    quantity: Texts  # (plants,) "wind", "solar" or "load"
    replays: Replays
    lead: int = 1  # an interval is dispatched on the data up to this many intervals before it

    @classmethod
    def of(
        cls, output: Series, source: str, name: Texts, capacity_mw: Floats, quantity: str = "wind"
    ) -> "Profiles":
        """With a series for each plant, and no seam but at the gaps."""
        count, continuous = len(output.values_mw), follows_known(output.values_mw)
        original, bridged = np.ones(count, bool), np.zeros(count, bool)
        series = np.arange(len(name))
        return cls(
            output,
            source,
            name,
            capacity_mw,
            continuous,
            original,
            bridged,
            series,
            np.full(len(name), quantity),
            Replays.find(output, quantity),
        )

    @classmethod
    def none(cls, load: Series) -> "Profiles":
        """No plant, on the load's days."""
        clean = np.full(load.days, "")
        empty = Series(load.first_day, load.interval_minutes, load.values_mw[:, :0], clean, clean)
        return cls.of(empty, "no plant", np.zeros(0, str), np.zeros(0))

    def scaled(self, factor: float) -> "Profiles":
        return replace(
            self, output=self.output.scaled(factor), capacity_mw=self.capacity_mw * factor
        )

    def beside(self, other: "Profiles") -> "Profiles":
        """The plants of both, over the days that they share."""
        output = side_by_side([self.output, other.output], f"{self.source}, {other.source}")
        mine, theirs = (
            one.output._day_index(output.first_day) * output.per_day
            + np.arange(len(output.values_mw))
            for one in (self, other)
        )
        return Profiles(
            output,
            self.source,
            np.concatenate([self.name, other.name]),
            np.concatenate([self.capacity_mw, other.capacity_mw]),
            self.continuous[mine] & other.continuous[theirs] & follows_known(output.values_mw),
            self.original[mine] & other.original[theirs],
            self.bridged[mine] | other.bridged[theirs],
            np.concatenate([self.series, other.series]),
            np.concatenate([self.quantity, other.quantity]),
            Replays.of(self.replays.rows() + other.replays.rows()),
        )

    def distinct(self) -> tuple["Profiles", Floats]:
        """The wind with one plant for each series, and each series' shares, (series, plants)."""
        _, first, index = np.unique(self.series, return_index=True, return_inverse=True)
        member = 1.0 * (np.arange(len(first))[:, None] == index)
        if len(first) == len(index):
            return self, np.eye(len(index))
        capacity_mw = member @ self.capacity_mw
        share = member * self.capacity_mw / np.maximum(capacity_mw, 1e-12)[:, None]
        output = replace(self.output, values_mw=self.output.values_mw @ member.T)
        fewer = {"name": self.name[first], "capacity_mw": capacity_mw, "series": index[first]}
        fewer["quantity"] = self.quantity[first]
        return replace(self, output=output, **fewer), share

    @property
    def quantities(self) -> list[str]:
        return list(dict.fromkeys(self.quantity.tolist()))

    @property
    def what(self) -> str:
        """For messages."""
        return " and ".join(self.quantities)

    @property
    def by_quantity(self) -> Floats:
        """`values @ by_quantity` has a column for each quantity."""
        return np.asarray(1.0 * (self.quantity[:, None] == np.array(self.quantities)))

    def summed(self) -> "Profiles":
        """With one column for each quantity."""
        names, sums = np.array(self.quantities), self.by_quantity
        output = replace(self.output, values_mw=self.output.values_mw @ sums)
        columns: dict[str, Any] = {
            "name": names,
            "quantity": names,
            "series": np.arange(len(names)),
        }
        return replace(self, output=output, capacity_mw=self.capacity_mw @ sums, **columns)

    @cached_property
    def is_night(self) -> Bools:
        """No sun in the last known interval, nor within one of this time of day for a week."""
        is_solar, per_day = self.quantity == "solar", self.output.per_day
        if not is_solar.any():
            return np.zeros(len(self.continuous), bool)
        total_mw = self.output.values_mw[:, is_solar].sum(axis=1)
        is_lit = ~(total_mw <= DARK * self.capacity_mw[is_solar].sum())  # as is an unknown value
        is_lit_near = np.zeros_like(is_lit)
        is_lit_near[: per_day + 1] = True
        days_back = (day * per_day + near for day in range(1, 8) for near in (-1, 0, 1))
        for back in {max(steps, self.lead) for steps in (0, *days_back)}:
            is_lit_near[back:] |= is_lit[: max(len(is_lit) - back, 0)]
        return np.asarray(~is_lit_near)

    def with_lead(self, lead: int) -> "Profiles":
        if not isinstance(lead, Integral) or not 1 <= lead <= self.output.per_day:
            raise StudyError(
                f"lead_intervals: must be a whole number from 1 to {self.output.per_day}, which "
                f"is a day, not {lead!r}."
            )
        return self if lead == self.lead else replace(self, lead=int(lead))

    @cached_property
    def has_forecast(self) -> Bools:
        """No seam or gap lies between the interval and the last one that is known before it."""
        breaks = np.convolve(~self.continuous, np.ones(self.lead))[: len(self.continuous)]
        return np.asarray(breaks == 0)

    def forecast_mw(self, rows: slice) -> Floats:
        """Persistence: the last known interval. After a seam there is none, so it gets its own."""
        index = np.arange(rows.start, rows.stop)
        return np.asarray(self.output.values_mw[index - self.lead * self.has_forecast[rows]])

    def errors_mw(self, rows: slice) -> Floats:
        """Persistence errors, (intervals, plants), NaN where they must not train a model."""
        errors = self.output.values_mw[rows] - self.forecast_mw(rows)
        return np.where((self.has_forecast & self.original)[rows, None], errors, np.nan)

    def history(self, first_day: Day, days: int) -> slice:
        """The rows of the days before `first_day` that are known when it is first dispatched."""
        rows = self.output.overlap(day_of(first_day) - days, days)
        return slice(rows.start, max(rows.stop - self.lead + 1, rows.start))


@dataclass(frozen=True)
class Solar:
    """Solar plants that are kept apart from the units, so that they can be uncertain."""

    plants: Profiles
    bus: Ints  # (plants,) on the network
