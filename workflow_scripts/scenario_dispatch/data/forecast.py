"""A forecast from a file or a frame, and the actual series that it is for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Times
from scenario_dispatch.common.words import time_text
from scenario_dispatch.data.profiles import Profiles
from scenario_dispatch.data.series import Series
from scenario_dispatch.errors import StudyError

ITSELF = ""  # among the files of an error model, the name of its forecast; covariates have others
MOST_LOAD = 2.0  # load has no capacity, so this many times its median is used instead


@dataclass(frozen=True)
class Actual:
    """The wind, the solar or the load, as the study has it."""

    quantity: str
    series: Series
    capacity_mw: float

    @classmethod
    def of(cls, quantity: str, load: Series, wind: Profiles, solar: Profiles | None) -> "Actual":
        if quantity == "load":
            return cls(quantity, load, MOST_LOAD * float(np.nanmedian(load.values_mw.sum(axis=1))))
        plants = wind if quantity == "wind" else solar
        if plants is None or not len(plants.name):
            raise StudyError(
                f"`of` is {quantity}, but the study has no {quantity} series to rescale it like. "
                f"Add {quantity} to `uncertain`, or leave `of` out."
            )
        return cls(quantity, plants.output, float(plants.capacity_mw.sum()))

    def hourly(self) -> "Actual":
        return replace(self, series=self.series.hourly())


@dataclass(frozen=True)
class Known:
    """What a file gives at one lead, on its own dates and scale. The fields are as `Forecast`'s."""

    series: Series
    longest_leads: Floats
    usual_ages: Ints


@dataclass(frozen=True)
class Forecast:
    """What is known of each interval when it is dispatched, on the study's clock and scale."""

    series: Series  # a column for each probability; one column for a point forecast
    probabilities: Floats  # rising; none for a point forecast
    quantity: str  # the one whose dates it follows
    source: str
    # (intervals,) as `series`: the longest lead at which some issue is in time. It is NaN where no
    # issue covers the interval.
    longest_leads: Floats
    usual_ages: Ints  # (2,) most intervals take an issue whose own lead lies between these
    has_issue_times: bool = False
    # It is a covariate that is never known before its time, so a model sees it only in the past.
    is_measurement: bool = False
    # Its own settings say what these are, so weak evidence against them does not refuse it.
    states_unit: bool = False
    states_zone: bool = False
    decides_daily: bool = False  # as in `Profiles`, and a `lead` is that of a day's first interval

    def central(self) -> Series:
        """Return the point forecast, or the quantile that is nearest the median."""
        middle = int(np.abs(self.probabilities - 0.5).argmin()) if self.probabilities.size else 0
        return replace(self.series, values_mw=self.series.values_mw[:, [middle]])

    def longest_lead(self, time: Times) -> int | None:
        """The longest lead that serves all those times that it covers. Below 1, no lead does."""
        leads = self.leads_at(time)
        return int(np.nanmin(leads)) if np.isfinite(leads).any() else None

    def require(self, key: str, time: Times, lead: int) -> None:
        """Refuse those times if one has a bad value or none. `key` names the forecast."""
        series = self.series
        for day in np.unique(time.astype("datetime64[D]")):
            series.overlap(day, 1)  # called only to raise for a bad value
        is_late = self._is_late(time, lead)
        is_absent = np.isnan(series.at(time)).any(axis=1) & ~is_late
        if is_absent.any():
            raise StudyError(
                f"{key}: {self.source} has no forecast for {time_text(time[is_absent][0])} in "
                f"standard time, and lacks {is_absent.sum():,} intervals in all. It runs from "
                f"{series.first_day} to {series.first_day + series.days - 1}. Fill them in, or "
                "choose other `weeks`."
            )
        if is_late.any() and self.decides_daily:
            raise StudyError(self._late_for_the_day(key, time[is_late], lead))
        if is_late.any() and not self.has_issue_times:
            hours = (lead - 1) * series.interval_minutes / 60
            raise StudyError(
                f"{key}.known_hours_ahead: at `lead_intervals: {lead}`, each value is needed "
                f"{hours:.4g} h before its time, and nothing shows that {self.source} was known "
                "that early. Set this to how many hours before its time each value was known, or "
                "name the column that says when it was published under `issued`."
            )
        if is_late.any():
            raise StudyError(f"{key}: {self._late_message(time, is_late, lead)}")

    def is_known(self, time: Times, lead: int) -> Bools:
        """Whether it has a value for each of those times that was published early enough."""
        return np.asarray(
            np.isfinite(self.series.at(time)).all(axis=1) & ~self._is_late(time, lead)
        )

    def leads_at(self, time: Times) -> Floats:
        """The longest lead at which each of those times is known."""
        return replace(self.series, values_mw=self.longest_leads[:, None]).at(time)[:, 0]

    def _is_late(self, time: Times, lead: int) -> Bools:
        step = np.timedelta64(self.series.interval_minutes, "m")
        in_day = (time - time.astype("datetime64[D]")) // step
        is_late = self.leads_at(time) < lead + in_day * self.decides_daily
        return np.asarray(is_late & (not self.is_measurement))

    def _late_for_the_day(self, key: str, late: Times, lead: int) -> str:
        decided = late[0].astype("datetime64[D]") - np.timedelta64(60 * (lead - 1), "m")
        if not self.has_issue_times:
            return (
                f"{key}.known_hours_ahead: the last hour of a day is decided {lead + 22} h before "
                f"it starts, and nothing shows that {self.source} was known that early. If each "
                "day's values were published by `day_ahead.decided_at_hour` of the day before, set "
                f"this to {lead + 22}. Or name the column that says when, under `issued`."
            )
        return (
            f"{key}: {time_text(late[0])} is decided at {time_text(decided)} in standard time, and "
            f"{self.source} has no value for it that was issued by then ({len(late):,} such hours "
            "in all). Raise `day_ahead.decided_at_hour`, or give earlier issues."
        )

    def _late_message(self, time: Times, is_late: Bools, lead: int) -> str:
        first = time[is_late][0]
        decided = first - (lead - 1) * np.timedelta64(self.series.interval_minutes, "m")
        longest = self.longest_lead(time) or 0
        if longest >= 1:
            fix = (
                f"In these windows the file allows `lead_intervals` up to {longest}. Lower it, or "
                "give earlier issues."
            )
        else:
            fix = (
                "No lead would work, because some values were issued after their interval began. "
                "Check the file's clock, or give earlier issues. If that column is not the time of "
                "issue, set `issued: false`."
            )
        return (
            f"at `lead_intervals: {lead}`, {time_text(first)} is decided at {time_text(decided)} "
            f"in standard time, and {self.source} has no value for it that was issued by then "
            f"({is_late.sum():,} such intervals in all). {fix}"
        )


ByModel = Mapping[str, Mapping[str, Forecast]]  # each error model's forecast or covariates, by name
