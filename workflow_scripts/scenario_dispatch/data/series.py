"""Regular time series over whole days, which remember where their source was faulty."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields, replace
from datetime import date
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts, Times
from scenario_dispatch.errors import StudyError

MINUTES_PER_DAY = 1440
MAX_DAYS = 20 * 366
FROM_HEADING = "the heading"
Day = str | date | np.datetime64


def day_of(day: Day) -> np.datetime64:
    try:
        return np.datetime64(str(day)[:10], "D")
    except ValueError:
        raise StudyError(f"{day!r} is not a date. Write it as 2020-07-08.") from None


def month_of(day: Day) -> np.datetime64:
    return np.datetime64(str(day_of(day)), "M")


@dataclass(frozen=True)
class Notes:
    """What a reader altered or found odd. Each array has an entry for each such stretch."""

    kind: Texts
    start: Times
    minutes: Ints
    value: Floats  # the most extreme, in MW before any rescaling; NaN for a gap
    where: Texts  # the file and row

    @classmethod
    def of(cls, rows: Iterable[tuple[str, np.datetime64, int, float, str]] = ()) -> "Notes":
        columns = list(zip(*rows, strict=True)) or [()] * 5
        kinds: tuple[Any, ...] = (str, "datetime64[m]", np.int64, float, str)
        return cls(*(np.array(c, kind) for c, kind in zip(columns, kinds, strict=True)))

    def rows(self) -> list[tuple[str, np.datetime64, int, float, str]]:
        return list(zip(*(getattr(self, one.name) for one in fields(self)), strict=True))


@dataclass(frozen=True)
class HowRead:
    """The choices that were made in reading a metered file. Each array has an entry for each."""

    item: Texts  # such as "unit"
    value: Texts
    origin: Texts  # the setting or the part of the file that decided it
    # The factor that a heading's unit calls for. 1 where no heading decided the unit.
    heading_factor: float = 1.0
    omitted: float = 1.0  # the values over their MW, where that factor was not applied

    @classmethod
    def of(
        cls, rows: Iterable[tuple[str, str, str]] = (), heading_factor: float = 1.0
    ) -> "HowRead":
        item, value, origin = (
            np.array(c, str) for c in list(zip(*dict.fromkeys(rows), strict=True)) or [()] * 3
        )
        return cls(item, value, origin, heading_factor)

    def rows(self) -> list[tuple[str, str, str]]:
        return list(zip(self.item.tolist(), self.value.tolist(), self.origin.tolist(), strict=True))

    def unconverted(self, setting: str, factor: float) -> "HowRead":
        """For values that were left in the file's unit, which that setting is in too."""
        note = f"left as it is, because {setting} fits it"
        rows = ((i, v, note if i == "unit" else o) for i, v, o in self.rows())
        return replace(HowRead.of(rows), omitted=1 / factor)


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

    @property
    def per_day(self) -> int:
        return MINUTES_PER_DAY // self.interval_minutes

    @property
    def days(self) -> int:
        return len(self.faults)

    def time(self, rows: slice) -> Times:
        steps = np.arange(rows.start, rows.stop) * np.timedelta64(self.interval_minutes, "m")
        return np.asarray(self.first_day + steps)

    def overlap(self, first_day: Day, days: int) -> slice:
        """The rows of those days that the series covers. Gaps may be among them, faults not."""
        first = self._day_index(first_day)
        start, stop = (int(day) for day in np.clip([first, first + days], 0, self.days))
        _raise_first(self.faults[start:stop])
        return slice(start * self.per_day, stop * self.per_day)

    def month(self, month: Day) -> slice:
        """As `overlap`, for the calendar month that `month` names or lies in."""
        start = month_of(month)
        return self.overlap(start, int(((start + 1).astype("datetime64[D]") - start).astype(int)))

    def rows(self, first_day: Day, days: int) -> slice:
        """The rows of a window, all of which must be there and sound."""
        require_whole([self], first_day, days)
        return self.overlap(first_day, days)

    def at(self, time: Times) -> Floats:
        """The values at those times, which lie on its clock. NaN outside it."""
        index = (time - self.first_day) // np.timedelta64(self.interval_minutes, "m")
        inside = (index >= 0) & (index < len(self.values_mw))
        return np.where(inside[:, None], self.values_mw[index * inside], np.nan)

    def scaled(self, factor: float) -> "Series":
        return replace(self, values_mw=self.values_mw * factor)

    def _day_index(self, day: Day) -> int:
        return int((day_of(day) - self.first_day).astype(int))


@dataclass(frozen=True)
class Forecast:
    """A file's forecasts, on the study's clock and scale."""

    series: Series  # a column for each probability; one column for a point forecast
    probabilities: Floats  # rising; none for a point forecast
    quantity: str
    source: str

    def central(self) -> Series:
        """The point forecast, or the quantile that is nearest the median."""
        middle = int(np.abs(self.probabilities - 0.5).argmin()) if self.probabilities.size else 0
        return replace(self.series, values_mw=self.series.values_mw[:, [middle]])


def follows_known(values_mw: Floats) -> Bools:
    """Which rows are known, as is the row before them."""
    known = np.asarray(np.isfinite(values_mw).all(axis=1))
    return np.concatenate([[False], known[1:] & known[:-1]])


def require_whole(all_series: Sequence[Series], first_day: Day, days: int) -> None:
    """Refuse a window that any of the series lacks in part, and name the nearest that none does."""
    for series in all_series:
        _require_inside(first_day, days, series.first_day, series.days)
        first = series._day_index(first_day)
        _raise_first(series.faults[first : first + days])
        for message in filter(None, series.gaps[first : first + days]):
            raise StudyError(f"{message} {_nearest_whole(all_series, day_of(first_day), days)}")


def _nearest_whole(all_series: Sequence[Series], first_day: np.datetime64, days: int) -> str:
    starts = []
    for series in all_series:
        flawed = np.cumsum([0, *((series.faults != "") | (series.gaps != ""))])
        starts.append(set(series.first_day + np.flatnonzero(flawed[days:] == flawed[:-days])))
    if not (common := sorted(set.intersection(*starts))):
        return "No window of that length is whole, so try fewer `days`."
    return f"The nearest whole window starts on {min(common, key=lambda d: abs(d - first_day))}."


def _require_inside(first_day: Day, days: int, data_start: np.datetime64, data_days: int) -> None:
    first, end = day_of(first_day), data_start + data_days
    if days < 1:
        raise StudyError(f"days: must be at least 1, not {days}.")
    if first < data_start or first + days > end:
        raise StudyError(
            f"weeks: the window from {first} to {first + days - 1} lies outside the data, which "
            f"run from {data_start} to {end - 1}. Choose another first day or fewer `days`."
        )


def intervals_per_step(source: str, data_minutes: int, interval_minutes: int) -> int:
    """How many of a source's values are averaged into one dispatch interval."""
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


def _raise_first(messages: Texts) -> None:
    for message in messages:
        if message:
            raise StudyError(str(message))


def require_history(first_day: np.datetime64, days: int, data_start: np.datetime64) -> None:
    if first_day - days < data_start:
        raise StudyError(
            f"weeks: the conditional model needs {days} days of history before {first_day}, and "
            f"the data start on {data_start}. Start on {data_start + days} or later, or lower "
            "`conditional.history_days`."
        )


def side_by_side(parts: Sequence[Series], source: str) -> Series:
    """All their columns, over the days that they share."""
    first_day = max(part.first_day for part in parts)
    days = int((min(part.first_day + part.days for part in parts) - first_day).astype(int))
    if days < 1:
        raise StudyError(f"{source}: share no day. Give them the same dates.")
    values, faults, gaps = [], np.full(days, ""), np.full(days, "")
    for part in parts:
        skip = part._day_index(first_day)
        values.append(part.values_mw[skip * part.per_day : (skip + days) * part.per_day])
        faults = either(faults, part.faults[skip : skip + days])
        gaps = either(gaps, part.gaps[skip : skip + days])
    notes = Notes.of(row for part in parts for row in part.notes.rows())
    how = HowRead.of(row for part in parts for row in part.how.rows())
    how = replace(how, omitted=parts[0].how.omitted)
    return Series(first_day, parts[0].interval_minutes, np.hstack(values), faults, gaps, notes, how)


def either(first: Texts, second: Texts) -> Texts:
    return np.where(first != "", first, second)
