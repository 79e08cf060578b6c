"""One metered quantity's readings, from all its files. A setting goes before what a file says."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from pathlib import Path

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.common.progress import progress
from scenario_dispatch.data.series import FROM_HEADING
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered import zones
from scenario_dispatch.readers.metered.clock import Clock, Readings, Rows
from scenario_dispatch.readers.metered.columns import Columns, Metered
from scenario_dispatch.readers.metered.counted_hours import with_counted_hours
from scenario_dispatch.readers.metered.header import Column
from scenario_dispatch.readers.metered.labels import MW_PER_UNIT, zone_in
from scenario_dispatch.readers.metered.layout import NotHere
from scenario_dispatch.readers.metered.sheets import read_sheets
from scenario_dispatch.readers.metered.steps import DAY, usual_step
from scenario_dispatch.readers.metered.time_columns import TimeSettings
from scenario_dispatch.readers.metered.timestamps import settle_orders

log = logging.getLogger(__name__)
DEFAULT = "the default"


@dataclass(frozen=True)
class FileSettings:
    key: str  # the config's section
    utc_offset: float
    time_zone: str | None = None
    timestamps: str | None = None
    unit: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    # For what neither these settings nor the file say: a value and its origin, by setting.
    inherited: Mapping[str, Sequence[str]] = field(default_factory=dict)
    time: Column = None
    issued: Column = None
    is_forecast: bool = False

    def choose(
        self, name: str, said: str | None, origin: str, source: str, agrees: bool = False
    ) -> tuple[str | None, str]:
        """A value and its origin. `said` is the file's, from `origin`."""
        if (given := getattr(self, name)) is not None:
            if said not in (None, given) and not agrees:
                log.warning(
                    f"`{self.key}.{name}` is {given}, but in {source} {origin} says {said}. The "
                    "setting counts. Remove it if the file is right."
                )
            return given, f"{self.key}.{name}"
        value, other = self.inherited.get(name, (None, DEFAULT))
        return (said, origin) if said else (value, other)


def read_column(files: Sequence[Path], column: Column, settings: FileSettings) -> list[Readings]:
    """From each sheet that has the column."""
    found: list[Metered] = []
    passed_over: list[NotHere] = []
    times = TimeSettings(settings.key, settings.time, settings.issued, settings.is_forecast)

    def is_vague(error: NotHere) -> bool:
        return not str(error).startswith(settings.key)

    for file in progress(files, f"{settings.key} files"):
        before, lacking = len(found), []
        for sheet in read_sheets(file):
            try:
                found.append(Columns(sheet, times, settings.where).read(column))
            except NotHere as error:
                lacking.append(error)
        # A workbook's other sheets hold notes, charts and other quantities.
        if len(found) == before:
            passed_over += sorted(lacking, key=is_vague)[:1]
    if not found:
        errors = map(str, sorted(passed_over, key=is_vague))
        raise StudyError(next(errors, f"{files[0]}: holds no table. Fetch it again."))
    for cause in passed_over:
        log.warning(f"A file under {settings.key}.path is passed over. {cause}")
    orders = settle_orders([one.stamps for one in found])
    chosen = f"{settings.key}.column" if column is not None else "the only one with numbers"
    return [
        part
        for one, order in zip(found, orders, strict=True)
        for part in _readings(one, order, settings, chosen)
    ]


def _readings(
    one: Metered, order: str | None, settings: FileSettings, chosen: str
) -> list[Readings]:
    stamps = one.stamps
    seconds, offset = stamps.seconds(order)
    zone, clock_name = _zone(one, seconds, offset, settings)
    edge = _edge(one, seconds, settings)
    clock = Clock(zone, settings.utc_offset, f"{settings.key}.time_zone")
    rows = Rows(stamps.source, stamps.lines, seconds, offset, one.values, one.marks)
    if stamps.counts_hours:
        rows = with_counted_hours(rows, stamps.since_midnight, clock)
    parts = clock.readings(rows, edge[0] == "end")
    if len(one.units) > 1 and settings.unit is None:
        raise StudyError(
            f"{settings.key}.unit: in {stamps.source}, {one.column} names "
            f"{' and '.join(one.units)}. Say which it is."
        )
    said = one.units[0] if len(one.units) == 1 else None
    unit, origin = settings.choose("unit", said, FROM_HEADING, stamps.source)
    where = ", ".join(f"{name} is {value}" for name, value in settings.where.items())
    how = [
        ("column", one.column, chosen),
        ("time", one.time_column, one.time_origin),
        ("unit", unit or "MW", origin),
        ("clock", *clock_name),
        ("timestamps", f"{edge[0]} of the interval", edge[1]),
        ("rows", f"those where {where}", f"{settings.key}.where")
        if where
        else ("rows", "all", DEFAULT),
    ]
    unreadable = {int(stamps.lines[i]): text for i, text in one.unreadable.items()}
    return [
        replace(part, unreadable=unreadable, to_mw=_to_mw(unit or "MW", part), how=how)
        for part in parts
    ]


def _to_mw(unit: str, part: Readings) -> float:
    """An energy is that of one step."""
    steps_per_hour = zones.HOUR / (part.step_seconds or zones.HOUR)
    return MW_PER_UNIT[unit] * (steps_per_hour if unit.endswith("h") else 1)


def _zone(
    one: Metered, clock: Ints, offset: Floats, settings: FileSettings
) -> tuple[tzinfo | None, tuple[str, str]]:
    """The zone of timestamps without an offset, with its name and its origin."""
    source, setting, first = one.stamps.source, f"{settings.key}.time_zone", int(clock[0])
    given = zones.zone_named(settings.time_zone, setting) if settings.time_zone else None
    if not np.isnan(offset).any():
        return None, ("each timestamp's own offset from UTC", "the timestamps")
    said, origin = one.stamps.zone(), "the timestamps"
    if said is None:
        said, origin = zone_in(one.time_heading), FROM_HEADING
    if said and one.has_other_clock:
        return said.clock, (said.label, origin)
    if said and said.region and not settings.time_zone and "time_zone" in settings.inherited:
        # "CET" may be meant loosely, so it gives way to the wind's zone if that has its offset.
        other = zones.zone_named(settings.inherited["time_zone"][0], setting)
        said = None if zones.are_alike(other, said.region, clock) else said
    agrees = bool(
        given
        and said
        and any(z and zones.are_alike(given, z, clock) for z in (said.clock, said.region))
    )
    name, origin = settings.choose(
        "time_zone", said.label if said else None, origin, source, agrees
    )
    if name is None:
        return None, (f"the system's standard time, UTC{settings.utc_offset:+g}", DEFAULT)
    zone = said.clock if said and not given else zones.zone_named(name, setting)
    if said and said.region and not given and zones.may_follow(said.region, zone, clock):
        if change := zones.find_clock_change(clock, one.values, usual_step(clock)):
            raise StudyError(
                f"{source}, row {one.stamps.lines[change[0]]}: {change[1]}, though the file says "
                f"{name}. Set `{setting}` to its zone, such as {said.region}."
            )
        log.warning(
            f"{source}: says {name}, which is taken to hold all year. If its times follow the "
            f"clock, set `{setting}: {said.region}`."
        )
    own = zones.standard_offset_hours(zone, first)
    if own != settings.utc_offset and name not in ("UTC", "GMT"):
        log.warning(
            f"Standard time in {name} is UTC{own:+g}, and the system's is "
            f"UTC{settings.utc_offset:+g}, so the files' times move by "
            f"{settings.utc_offset - own:+g} hours. To keep their own, set "
            f"`system.utc_offset: {own:g}`."
        )
    return zone, (name, origin)


def _edge(one: Metered, clock: Ints, settings: FileSettings) -> tuple[str, str]:
    """Whether the timestamps are starts or ends, and what says so."""
    source = one.stamps.source
    if one.edge == "range":
        if settings.timestamps == "end":
            log.warning(
                f"`{settings.key}.timestamps` is end, but {source} gives each interval's start "
                "too, and that is used."
            )
        return "start", "the timestamps"
    said, origin = one.edge, FROM_HEADING
    if said is None and one.stamps.since_midnight.max() > DAY:
        said, origin = "end", "its hour 25"
    edge, origin = settings.choose("timestamps", said, origin, source)
    step = usual_step(clock[np.isfinite(one.values)])
    texts = {text.lstrip("0")[:2] for text in one.stamps.clocks}
    runs_to_midnight = clock.min() % DAY == step and clock.max() % DAY == 0
    if (
        edge is None
        and step >= 60
        and (runs_to_midnight or ("24" in texts and not {"", ":0"} & texts))
    ):
        log.warning(
            f"{source}: its days seem to run from {step // 3600:02}:{step // 60 % 60:02} to 24:00, "
            "as if each timestamp marked the end of its interval. They are taken as starts. Set "
            f"`{settings.key}.timestamps` to end, or to start if that is right."
        )
    return edge or "start", origin
