"""Converts a file's timestamps to the starts of intervals in the system's standard time."""

from dataclasses import dataclass, field, replace
from datetime import tzinfo

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.common.words import time_text
from scenario_dispatch.data.reading_notes import HowRow
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered import zones
from scenario_dispatch.readers.metered.steps import stretch_of_each_row, usual_step_seconds


@dataclass(frozen=True)
class LocalRows:
    """The rows of one sheet or of one pandas series, with their times as they are written."""

    source: str
    lines: Ints
    local_seconds: Ints  # since 1970, on the file's own clock
    offset_seconds: Floats  # from UTC, where the timestamp gives it; otherwise NaN
    values: Floats
    repeat_flags: Texts  # any text that may tell the two autumn hours apart

    def select(self, mask: Bools) -> "LocalRows":
        if mask.all():
            return self
        return LocalRows(
            self.source,
            self.lines[mask],
            self.local_seconds[mask],
            self.offset_seconds[mask],
            self.values[mask],
            self.repeat_flags[mask],
        )


@dataclass(frozen=True)
class Readings:
    """Rows of one sheet that have the same step. Each array has an entry for each row."""

    source: str
    lines: Ints
    seconds: Ints  # the start of the interval since 1970, in the system's standard time
    values: Floats  # in the file's unit; NaN where blank
    is_ambiguous: Bools  # the clock showed this time twice, and the timestamp has no offset
    step_seconds: int  # 0 if there is only one time
    dropped: list[tuple[int, int]]  # the line and time of each row in the skipped spring hour
    unreadable: dict[int, str] = field(default_factory=dict)  # by line, cells that are no number
    to_mw: float = 1.0  # the factor that converts the values
    how: list[HowRow] = field(default_factory=list)

    @property
    def step_minutes(self) -> int:
        """A step of a few seconds counts as one minute."""
        return max(self.step_seconds // 60, 1) if self.step_seconds else 0


@dataclass(frozen=True)
class Clock:
    """The clock of those timestamps that give no offset from UTC."""

    zone: tzinfo | None  # None if they are in the system's standard time already
    utc_offset: float  # of the system's standard time, in hours
    setting: str  # the config's key for the zone, for messages

    def readings(self, rows: LocalRows, marks_end: bool = False) -> list[Readings]:
        """Convert the rows, and split them wherever their step changes.

        `marks_end` says that each timestamp is the end of its interval.
        """
        seconds = rows.local_seconds
        if not np.isnan(rows.offset_seconds).any():
            seconds = seconds - rows.offset_seconds.astype(np.int64)
        stretch = stretch_of_each_row(seconds, np.isfinite(rows.values), marks_end)
        return [self._convert(rows.select(stretch == i), marks_end) for i in np.unique(stretch)]

    def standard_times(self, rows: LocalRows, since_start: int = 0) -> zones.UtcTimes:
        """Convert timestamps that lie `since_start` seconds after the starts of their intervals.

        The result is in the system's standard time.
        """
        seconds = self.by_own_offsets(rows)
        is_skipped = np.zeros(len(seconds), bool)
        is_ambiguous = np.zeros(len(seconds), bool)
        if self.zone is not None:
            lacks_offset = np.isnan(rows.offset_seconds)
            utc = _to_utc(rows.select(lacks_offset), self.zone, since_start)
            is_skipped[lacks_offset] = utc.is_skipped
            is_ambiguous[lacks_offset] = utc.is_ambiguous
            seconds[lacks_offset & ~is_skipped] = utc.seconds[~utc.is_skipped] + self.offset_seconds
            self._require_only_filler(rows, self.zone, is_skipped & np.isfinite(rows.values))
        return zones.UtcTimes(seconds, is_skipped, is_ambiguous)

    @property
    def offset_seconds(self) -> int:
        return round(float(np.nan_to_num(self.utc_offset)) * zones.HOUR)

    def by_own_offsets(self, rows: LocalRows) -> Ints:
        """Convert the timestamps that give their offset, and leave the others as they are."""
        to_standard = np.nan_to_num(self.offset_seconds - rows.offset_seconds).astype(np.int64)
        return np.asarray(rows.local_seconds + to_standard)

    def _convert(self, rows: LocalRows, marks_end: bool) -> Readings:
        """Convert rows that have one step."""
        seconds = self.by_own_offsets(rows)
        has_value = np.isfinite(rows.values)
        step_seconds = usual_step_seconds(seconds[has_value]) or usual_step_seconds(seconds)
        since_start = step_seconds if marks_end else 0
        self.require_no_clock_change(rows, step_seconds, marks_end)
        times = self.standard_times(rows, since_start)
        is_skipped = times.is_skipped

        start_seconds = times.seconds - since_start
        dropped_rows = np.flatnonzero(is_skipped & has_value)
        kept = ~is_skipped
        return Readings(
            source=rows.source,
            lines=rows.lines[kept],
            seconds=start_seconds[kept],
            values=rows.values[kept],
            is_ambiguous=times.is_ambiguous[kept],
            step_seconds=step_seconds,
            dropped=[(int(rows.lines[row]), int(start_seconds[row])) for row in dropped_rows],
        )

    def require_no_clock_change(self, rows: LocalRows, step_seconds: int, marks_end: bool) -> None:
        """Times that are taken as standard time must show no daylight saving."""
        if self.zone is not None:
            return
        rows = rows.select(np.isnan(rows.offset_seconds))
        for shift in (step_seconds, 0) if marks_end else (0,):
            change = zones.find_clock_change(rows.local_seconds - shift, rows.values, step_seconds)
            if change:
                raise StudyError(
                    f"{rows.source}, row {rows.lines[change.row]}: {change.evidence}. Set "
                    f"`{self.setting}` to the file's zone, such as America/Los_Angeles or "
                    "Europe/Dublin."
                )

    def _require_only_filler(self, rows: LocalRows, zone: tzinfo, is_skipped: Bools) -> None:
        """A value in the hour that clocks skip must be 0, or a copy from an adjacent hour."""
        for row in np.flatnonzero(is_skipped & (rows.values != 0)):
            time = int(rows.local_seconds[row])
            is_adjacent = (np.abs(rows.local_seconds - time) <= zones.HOUR) & ~is_skipped
            if rows.values[row] not in rows.values[is_adjacent]:
                hours = zones.standard_offset_hours(zone, time)
                raise StudyError(
                    f"{rows.source}, row {rows.lines[row]}: has a value at {format_time(time)}, a "
                    f"time that clocks in {zone} skip. If the file uses daylight saving time and "
                    "that hour was filled in, delete its rows. If the file uses standard time all "
                    f"year, set `{self.setting}: Etc/GMT{-hours:+g}`, which is UTC{hours:+g}."
                )


def format_time(seconds: int) -> str:
    """Such as "2020-07-08 13:05"."""
    return time_text(np.datetime64(int(seconds), "s"))


def _to_utc(rows: LocalRows, zone: tzinfo, since_start: int) -> zones.UtcTimes:
    """Convert timestamps that lie `since_start` seconds after the starts of their intervals.

    When clocks change, some operators give an interval's end by the old clock, and others by the
    new one. So both are tried, and the one that gives more rows a time of their own is used.
    """
    by_new_clock = zones.to_utc(rows.local_seconds, zone, rows.repeat_flags)
    if not since_start:
        return by_new_clock
    starts = zones.to_utc(rows.local_seconds - since_start, zone, rows.repeat_flags)
    by_old_clock = replace(starts, seconds=starts.seconds + since_start)

    def score(utc: zones.UtcTimes) -> int:
        distinct_times = len(np.unique(utc.seconds[~utc.is_skipped]))
        lost_values = int((utc.is_skipped & np.isfinite(rows.values)).sum())
        return distinct_times - lost_values

    return by_old_clock if score(by_old_clock) >= score(by_new_clock) else by_new_clock
