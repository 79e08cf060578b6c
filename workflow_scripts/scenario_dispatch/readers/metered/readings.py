"""One metered quantity's readings, from all its files, in standard time."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from pathlib import Path

import numpy as np

from scenario_dispatch.arrays import Bools, Floats, Ints
from scenario_dispatch.errors import StudyError
from scenario_dispatch.progress import progress
from scenario_dispatch.readers.metered import zones
from scenario_dispatch.readers.metered.columns import Column, Columns, Metered, NotHere
from scenario_dispatch.readers.metered.sheets import read_sheets
from scenario_dispatch.readers.metered.stamps import settle_orders

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Readings:
    """The rows of one sheet, or of one pandas series."""

    source: str
    lines: Ints
    seconds: Ints  # since 1970, in the system's standard time
    values: Floats  # NaN where blank
    twice: Bools  # the clock showed this time twice, and the file does not say which is meant
    step_seconds: int
    unreadable: dict[int, str] = field(default_factory=dict)  # by line


@dataclass(frozen=True)
class Clock:
    """How to take stamps that have no offset."""

    zone: tzinfo | None  # None if they are in standard time already
    utc_offset: float  # of the system's standard time, in hours
    setting: str  # that names the zone, for messages

    def readings(
        self, source: str, lines: Ints, clock: Ints, offset: Floats, values: Floats
    ) -> Readings:
        """`offset` is each stamp's own from UTC, in seconds, or NaN."""
        bare, shift = np.isnan(offset), round(self.utc_offset * zones.HOUR)
        seconds = np.where(bare, clock, clock - np.nan_to_num(offset).astype(np.int64) + shift)
        step = _usual_step(seconds)
        absent, twice = np.zeros((2, len(clock)), bool)
        if self.zone is not None:
            utc, absent[bare], twice[bare] = zones.to_utc(clock[bare], self.zone)
            seconds[bare & ~absent] = utc[~absent[bare]] + shift
            for row in np.flatnonzero(absent & np.isfinite(values))[:1]:
                raise StudyError(
                    f"{source}, row {lines[row]}: has a value at {moment(clock[row])}, a time that "
                    f"clocks in {self.zone} skip. If the stamps are in standard time, leave "
                    f"`{self.setting}` out, or give a fixed zone such as UTC."
                )
        elif change := zones.find_clock_change(clock[bare], values[bare], step):
            raise StudyError(
                f"{source}, row {lines[bare][change[0]]}: {change[1]}. Set `{self.setting}` to the "
                "file's zone, such as America/Los_Angeles or Europe/Dublin."
            )
        kept = ~absent
        return Readings(source, lines[kept], seconds[kept], values[kept], twice[kept], step)


def clock_of(time_zone: str | None, utc_offset: float, key: str) -> Clock:
    setting = f"{key}.time_zone"
    return Clock(zones.zone_named(time_zone, setting) if time_zone else None, utc_offset, setting)


def read_column(files: Sequence[Path], column: Column, clock: Clock, key: str) -> list[Readings]:
    """From each sheet that has the column. `key` is the config's section."""
    found: list[Metered] = []
    passed_over: list[NotHere] = []
    for file in progress(files, f"{key} files"):
        before, lacking = len(found), []
        for sheet in read_sheets(file):
            try:
                found.append(Columns(sheet, key).read(column))
            except NotHere as error:
                lacking.append(error)
        # A workbook's other sheets hold notes, charts and other quantities.
        if len(found) == before:
            passed_over += sorted(lacking, key=lambda e: ".column" not in str(e))[:1]
    if not found:
        errors = sorted(map(str, passed_over), key=lambda text: ".column" not in text)
        raise StudyError(next(iter(errors), f"{files[0]}: has no sheet. Fetch it again."))
    for cause in passed_over:
        log.warning(f"A file under {key}.path is passed over. {cause}")

    parts = []
    for one, order in zip(found, settle_orders([one.stamps for one in found]), strict=True):
        stamps = one.stamps
        seconds, offset = stamps.seconds(order)
        offset = np.nan_to_num(offset) if one.is_utc else offset
        part = clock.readings(stamps.source, stamps.lines, seconds, offset, one.values)
        part.unreadable.update({int(stamps.lines[i]): t for i, t in one.unreadable.items()})
        parts.append(part)
    if clock.zone is not None:
        own = zones.standard_offset_hours(clock.zone, int(parts[0].seconds[0]))
        if own != clock.utc_offset and str(clock.zone) != "UTC":
            log.warning(
                f"Standard time in {clock.zone} is UTC{own:+g}, and the system's is "
                f"UTC{clock.utc_offset:+g}, so the files' times move by "
                f"{clock.utc_offset - own:+g} hours. To keep their own, set "
                f"`system.utc_offset: {own:g}`."
            )
    return parts


def moment(seconds: int) -> str:
    return str(np.datetime64(int(seconds), "s").astype("datetime64[m]")).replace("T", " ")


def _usual_step(seconds: Ints) -> int:
    """Whole minutes, unless the rows come faster. Stamps may be a few seconds off."""
    apart = np.diff(np.unique(seconds))
    steps, counts = np.unique(
        np.where(apart < 45, apart, (apart + 30) // 60 * 60), return_counts=True
    )
    return int(steps[counts.argmax()]) if steps.size else 0
