"""From a file's timestamps to the starts of intervals in the system's standard time."""

from dataclasses import dataclass, field
from datetime import tzinfo

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered import zones
from scenario_dispatch.readers.metered.steps import stretch_of_each_row, usual_step


@dataclass(frozen=True)
class Rows:
    """Those of one sheet, or of one pandas series, on their own clock."""

    source: str
    lines: Ints
    clock: Ints  # seconds since 1970
    offset: Floats  # each timestamp's own from UTC, in seconds, or NaN
    values: Floats
    marks: Texts  # whatever may tell the two passes of the autumn hour apart

    def pick(self, which: Bools) -> "Rows":
        return Rows(
            self.source,
            self.lines[which],
            self.clock[which],
            self.offset[which],
            self.values[which],
            self.marks[which],
        )


@dataclass(frozen=True)
class Readings:
    """Rows that have one step, in the system's standard time."""

    source: str
    lines: Ints
    seconds: Ints  # since 1970, in the system's standard time
    values: Floats  # in the file's unit; NaN where blank
    twice: Bools  # the clock showed this time twice, and the file does not say which is meant
    step_seconds: int
    dropped: list[tuple[int, int]]  # the line and time of each row that fills the spring hour
    unreadable: dict[int, str] = field(default_factory=dict)  # by line
    to_mw: float = 1.0
    how: list[tuple[str, str, str]] = field(default_factory=list)  # an item, its value, its origin


@dataclass(frozen=True)
class Clock:
    """How to take timestamps that have no offset."""

    zone: tzinfo | None  # None if they are in standard time already
    utc_offset: float  # of the system's standard time, in hours
    setting: str  # that names the zone, for messages

    def readings(self, rows: Rows, is_end: bool = False) -> list[Readings]:
        """One for each stretch of rows that has its own step."""
        seconds = rows.clock
        if not np.isnan(rows.offset).any():
            seconds = rows.clock - rows.offset.astype(np.int64)
        stretch = stretch_of_each_row(seconds, np.isfinite(rows.values), is_end)
        if not stretch.any():
            return [self._of_one_step(rows, is_end)]
        return [self._of_one_step(rows.pick(stretch == i), is_end) for i in np.unique(stretch)]

    def _of_one_step(self, rows: Rows, is_end: bool) -> Readings:
        source, lines = rows.source, rows.lines
        clock, offset, values = rows.clock, rows.offset, rows.values
        bare, shift = np.isnan(offset), round(self.utc_offset * zones.HOUR)
        seconds = np.where(bare, clock, clock - np.nan_to_num(offset).astype(np.int64) + shift)
        has_value = np.isfinite(values)
        step = usual_step(seconds[has_value]) or usual_step(seconds)
        back, (absent, twice) = step * is_end, np.zeros((2, len(clock)), bool)
        if self.zone is not None:
            # At a change of clocks, some operators name an interval's end by the old clock, and
            # others by the new. The reading that gives more rows a time of their own wins.
            tries = [
                (*zones.to_utc(clock[bare] - early, self.zone, rows.marks[bare]), early)
                for early in {back, 0}
            ]
            utc, absent[bare], twice[bare], early = min(
                tries,
                key=lambda t: ((t[1] & has_value[bare]).sum() - len(np.unique(t[0][~t[1]])), -t[3]),
            )
            seconds[bare & ~absent] = utc[~absent[bare]] + shift + early
            self._require_filler(source, lines, clock, values, absent & has_value)
        elif change := zones.find_clock_change(clock[bare] - back, values[bare], step) or (
            is_end and zones.find_clock_change(clock[bare], values[bare], step)
        ):
            raise StudyError(
                f"{source}, row {lines[bare][change[0]]}: {change[1]}. Set `{self.setting}` to the "
                "file's zone, such as America/Los_Angeles or Europe/Dublin."
            )
        kept, seconds = ~absent, seconds - back
        dropped = list(
            zip(*(x[absent & has_value].tolist() for x in (lines, seconds)), strict=True)
        )
        return Readings(
            source, lines[kept], seconds[kept], values[kept], twice[kept], step, dropped
        )

    def _require_filler(
        self, source: str, lines: Ints, clock: Ints, values: Floats, skipped: Bools
    ) -> None:
        """A value in the hour that clocks skip must be 0, or a copy from an hour beside it."""
        for row in np.flatnonzero(skipped & (values != 0)):
            is_near = (np.abs(clock - clock[row]) <= zones.HOUR) & ~skipped
            if self.zone and values[row] not in values[is_near]:
                hours = zones.standard_offset_hours(self.zone, int(clock[row]))
                raise StudyError(
                    f"{source}, row {lines[row]}: has a value at {moment(clock[row])}, a time that "
                    f"clocks in {self.zone} skip. If the file follows the clock and that hour was "
                    "filled in, delete its rows. Only if the file keeps to standard time all "
                    f"summer, set `{self.setting}: Etc/GMT{-hours:+g}`, which is UTC{hours:+g}."
                )


def moment(seconds: int) -> str:
    return str(np.datetime64(int(seconds), "s").astype("datetime64[m]")).replace("T", " ")
