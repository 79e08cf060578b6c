"""Regular time series over whole days, which record where their source was faulty."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats, Texts, Times
from scenario_dispatch.data.reading_notes import HowRead, Notes
from scenario_dispatch.errors import StudyError

MINUTES_PER_DAY = 1440
MAX_DAYS = 20 * 366
Day = str | date | np.datetime64


def day_of(day: Day) -> np.datetime64:
    try:
        return np.datetime64(str(day)[:10], "D")
    except ValueError:
        raise StudyError(f"{day!r} is not a date. Write it as 2020-07-08.") from None


def window_times(weeks: Sequence[Day], days: int, interval_minutes: int) -> Times:
    """Return the start of each interval in the windows that begin on those days."""
    offsets = np.arange(0, days * MINUTES_PER_DAY, interval_minutes).astype("timedelta64[m]")
    return np.unique([day_of(week) + offsets for week in weeks])


def by_hour(values: Any, interval_minutes: int) -> Any:
    """Reshape (intervals, ...) to (hours, intervals of an hour, ...)."""
    per_hour = 60 // interval_minutes
    return values.reshape(len(values) // per_hour, per_hour, *values.shape[1:])


def month_of(day: Day) -> np.datetime64:
    return np.datetime64(str(day_of(day)), "M")


@dataclass(frozen=True)
class Origin:
    """How a series relates to the data that it was read from. Its forecasts are mapped alike."""

    scale: float = 1.0  # its MW for each MW of the data
    year: int = 0  # the data's year that was matched to the load's dates; 0 if it kept its dates
    is_systems_own: bool = False  # it is from the system's files, which may hold its forecast too
    is_borrowed: bool = False  # its system has none, so it is RTS-GMLC's at that system's size
    speed_scale: float = 1.0  # of the wind speeds that it was made from, if any
    system_path: str = ""  # of those files; empty for the packaged RTS-GMLC
    # These two are known only for a series from pandas or PyPSA. A study has them in its config.
    utc_offset: float = np.nan  # of its standard time, in hours
    time_zone: str = ""  # of the data's times that had no offset


@dataclass(frozen=True)
class Series:
    """Columns of MW on a regular clock, in standard time. A value that is not known is NaN.

    A fault stops only the studies that use its day, so it is kept here and raised on use.
    """

    first_day: np.datetime64
    interval_minutes: int
    values_mw: Floats  # (intervals, columns)
    faults: Texts  # (days,) the message for a day's first bad value, or ""
    gaps: Texts  # (days,) the message for a day's first absent row, or ""
    notes: Notes = field(default_factory=Notes.of)
    how: HowRead = field(default_factory=HowRead.of)
    origin: Origin = field(default_factory=Origin)

    @property
    def per_day(self) -> int:
        return MINUTES_PER_DAY // self.interval_minutes

    @property
    def days(self) -> int:
        return len(self.faults)

    def time(self, rows: slice) -> Times:
        steps = np.arange(rows.start, rows.stop) * np.timedelta64(self.interval_minutes, "m")
        return np.asarray(self.first_day + steps)

    def span(self, first_day: Day, days: int) -> slice:
        """Return the rows of those days, which the series must cover. Nothing is checked."""
        first = self.day_index(first_day)
        return slice(first * self.per_day, (first + days) * self.per_day)

    def overlap(self, first_day: Day, days: int) -> slice:
        """Return the rows of those days that the series covers. A fault in them is an error."""
        first = self.day_index(first_day)
        start, stop = np.clip([first, first + days], 0, self.days).tolist()
        _raise_first(self.faults[start:stop])
        return slice(start * self.per_day, stop * self.per_day)

    def month(self, month: Day) -> slice:
        """Return `overlap` for the calendar month that `month` names or lies in."""
        start = month_of(month)
        days = (start + 1).astype("datetime64[D]") - start
        return self.overlap(start, int(days.astype(int)))

    def rows(self, first_day: Day, days: int) -> slice:
        """Return the rows of a window. A gap or a fault in them is an error."""
        require_whole([self], first_day, days)
        return self.overlap(first_day, days)

    def at(self, time: Times) -> Floats:
        """Return the values of the intervals that start at those times. NaN outside the data."""
        index = (time - self.first_day) // np.timedelta64(self.interval_minutes, "m")
        inside = (index >= 0) & (index < len(self.values_mw))
        return np.where(inside[:, None], self.values_mw[index * inside], np.nan)

    def hourly(self) -> "Series":
        """Return the mean of each hour."""
        means_mw = by_hour(self.values_mw, self.interval_minutes).mean(axis=1)
        return replace(self, interval_minutes=60, values_mw=means_mw)

    def scaled(self, factor: float) -> "Series":
        scaled = replace(self, values_mw=self.values_mw * factor)
        return scaled.with_origin(scale=self.origin.scale * factor)

    def with_origin(self, **changes: Any) -> "Series":
        return replace(self, origin=replace(self.origin, **changes))

    def day_index(self, day: Day) -> int:
        return int((day_of(day) - self.first_day).astype(int))


def require_whole(all_series: Sequence[Series], first_day: Day, days: int) -> None:
    """Refuse a window that any of the series lacks in part, and name the nearest that none does."""
    for series in all_series:
        _require_inside(first_day, days, series.first_day, series.days)
        first = series.day_index(first_day)
        _raise_first(series.faults[first : first + days])
        if gap := _first_message(series.gaps[first : first + days]):
            raise StudyError(f"{gap} {_nearest_whole(all_series, day_of(first_day), days)}")


def _nearest_whole(all_series: Sequence[Series], first_day: np.datetime64, days: int) -> str:
    starts = []
    for series in all_series:
        flawed = np.cumsum([0, *((series.faults != "") | (series.gaps != ""))])
        starts.append(set(series.first_day + np.flatnonzero(flawed[days:] == flawed[:-days])))
    whole = sorted(set.intersection(*starts))
    if not whole:
        return "No window of that length is whole, so try fewer `days`."
    nearest = min(whole, key=lambda start: abs(start - first_day))
    return f"The nearest whole window starts on {nearest}."


def _require_inside(first_day: Day, days: int, data_start: np.datetime64, data_days: int) -> None:
    first = day_of(first_day)
    end = data_start + data_days
    if days < 1:
        raise StudyError(f"days: must be at least 1, not {days}.")
    if first < data_start or first + days > end:
        raise StudyError(
            f"weeks: the window from {first} to {first + days - 1} lies outside the data, which "
            f"run from {data_start} to {end - 1}. Choose another first day or fewer `days`."
        )


def intervals_per_step(source: str, data_minutes: int, interval_minutes: int) -> int:
    """Return how many of a source's values are averaged into one dispatch interval."""
    if data_minutes > interval_minutes:
        raise StudyError(
            f"{source}: has a value every {data_minutes} minutes, but the study dispatches every "
            f"{interval_minutes}. Interpolating would invent small forecast errors. "
            f"Set `interval_minutes: {data_minutes}` to run at the data's resolution."
        )
    if interval_minutes % data_minutes:
        raise StudyError(
            f"{source}: has a value every {data_minutes} minutes, which does not divide "
            f"`interval_minutes: {interval_minutes}`. Set it to a multiple of {data_minutes}."
        )
    return interval_minutes // data_minutes


def _first_message(messages: Texts) -> str:
    return next((str(message) for message in messages if message), "")


def _raise_first(messages: Texts) -> None:
    if message := _first_message(messages):
        raise StudyError(message)


def require_history(first_day: np.datetime64, days: int, data_start: np.datetime64) -> None:
    if first_day - days < data_start:
        raise StudyError(
            f"weeks: the conditional model needs {days} days of history before {first_day}, and "
            f"the data start on {data_start}. Start on {data_start + days} or later, or lower "
            "`conditional.history_days`."
        )


def side_by_side(parts: Sequence[Series], source: str) -> Series:
    """Join all their columns, over the days that they share."""
    first_day = max(part.first_day for part in parts)
    days = int((min(part.first_day + part.days for part in parts) - first_day).astype(int))
    if days < 1:
        raise StudyError(f"{source}: share no day. Give them the same dates.")
    values = []
    faults = np.full(days, "")
    gaps = np.full(days, "")
    for part in parts:
        skip = part.day_index(first_day)
        values.append(part.values_mw[part.span(first_day, days)])
        faults = either(faults, part.faults[skip : skip + days])
        gaps = either(gaps, part.gaps[skip : skip + days])
    notes = Notes.of(row for part in parts for row in part.notes.rows())
    how = HowRead.of(row for part in parts for row in part.how.rows())
    minutes, origin = parts[0].interval_minutes, parts[0].origin
    return Series(first_day, minutes, np.hstack(values), faults, gaps, notes, how, origin)


def either(first: Texts, second: Texts) -> Texts:
    """Take each message from `first`, or from `second` where that is empty."""
    return np.where(first != "", first, second)
