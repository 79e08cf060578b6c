"""Decides the time zone of a sheet's timestamps, from the settings and from what the sheet says."""

import logging
from datetime import timedelta, timezone, tzinfo

import numpy as np

from scenario_dispatch.common.arrays import Ints
from scenario_dispatch.data.reading_notes import FROM_HEADING
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered import zones
from scenario_dispatch.readers.metered.clock import LocalRows
from scenario_dispatch.readers.metered.columns import SheetColumn
from scenario_dispatch.readers.metered.labels import NamedZone, zone_in
from scenario_dispatch.readers.metered.settings import DEFAULT, Choice, FileSettings
from scenario_dispatch.readers.metered.steps import usual_step_seconds

log = logging.getLogger(__name__)


def choose_zone(
    column: SheetColumn, rows: LocalRows, settings: FileSettings
) -> tuple[tzinfo | None, Choice]:
    """The zone of the timestamps that have no offset, and how it is described to the user.

    The zone is None if they are in the system's standard time, or if all have an offset.
    """
    setting = f"{settings.key}.time_zone"
    configured = zones.zone_named(settings.time_zone, setting) if settings.time_zone else None
    named, origin = zone_in_sheet(column)
    has_offsets = ~np.isnan(rows.offset_seconds)
    if np.isnan(settings.utc_offset) and (configured or named or has_offsets.any()):
        raise StudyError(
            f"{settings.key}: its times have a zone, and that of the windows is not known. Give "
            "`utc_offset`, the hours from UTC to their standard time. For RTS-GMLC it is -8."
        )
    if has_offsets.all():
        return None, Choice("each timestamp's own offset from UTC", "the timestamps")

    if named and column.stamp.is_utc_beside_local:
        return named.zone, Choice(named.label, origin)
    if named and not configured and _yields_to_inherited(named, rows.local_seconds, settings):
        named = None

    choice = settings.choose(
        "time_zone",
        Choice(named.label, origin) if named else None,
        rows.source,
        are_equivalent=_agree(configured, named, rows.local_seconds),
    )
    if not named and not configured:
        _require_no_other_zone(column, rows, choice, settings)
    if choice is None:
        offset = "" if np.isnan(settings.utc_offset) else f", UTC{settings.utc_offset:+g}"
        return None, Choice(f"the system's standard time{offset}", DEFAULT)
    if named and not configured:
        zone = named.zone
        _check_fixed_offset(named, rows, setting)
    else:
        zone = zones.zone_named(choice.value, setting)
    _warn_if_times_move(zone, choice.value, int(rows.local_seconds[0]), settings.utc_offset)
    return zone, choice


def zone_in_sheet(column: SheetColumn) -> tuple[NamedZone | None, str]:
    """The zone that the sheet names, if any, and where it does so."""
    if named := column.timestamps.common_zone():
        return named, "the timestamps"
    return zone_in(column.stamp.heading), FROM_HEADING


def _require_no_other_zone(
    column: SheetColumn, rows: LocalRows, inherited: Choice | None, settings: FileSettings
) -> None:
    """A zone that the sheet names apart from its timestamps may or may not be theirs."""
    setting = f"{settings.key}.time_zone"
    used: tzinfo
    if inherited:
        used = zones.zone_named(inherited.value, setting)
    else:
        used = timezone(timedelta(hours=float(np.nan_to_num(settings.utc_offset))))
    texts = [*column.titles, "UTC" if column.stamp.has_utc_dates else ""]
    for named in filter(None, map(zone_in, texts)):
        if not _agree(used, named, rows.local_seconds):
            raise StudyError(
                f"{setting}: {rows.source} names {named.label} above its headings or in its dates, "
                f"but its times would be read in {used}. Set this to the zone that they are in."
            )


def _yields_to_inherited(named: NamedZone, local_seconds: Ints, settings: FileSettings) -> bool:
    """A label such as CET may be meant loosely, so an inherited zone of its region replaces it."""
    if named.region is None or "time_zone" not in settings.inherited:
        return False
    name, _ = settings.inherited["time_zone"]
    inherited = zones.zone_named(name, f"{settings.key}.time_zone")
    return zones.have_same_offsets(inherited, named.region, local_seconds)


def _agree(configured: tzinfo | None, named: NamedZone | None, local_seconds: Ints) -> bool:
    if configured is None or named is None:
        return False
    meanings = [named.zone, named.region] if named.region else [named.zone]
    return any(zones.have_same_offsets(configured, zone, local_seconds) for zone in meanings)


def _check_fixed_offset(named: NamedZone, rows: LocalRows, setting: str) -> None:
    """Refuse times that are labelled CET, say, but could include summer time."""
    local_seconds = rows.local_seconds
    if not named.region or not zones.may_be_regional_time(named.region, named.zone, local_seconds):
        return
    change = zones.find_clock_change(local_seconds, rows.values, usual_step_seconds(local_seconds))
    if change:
        raise StudyError(
            f"{rows.source}, row {rows.lines[change.row]}: {change.evidence}, though the file says "
            f"{named.label}. Set `{setting}` to its zone, such as {named.region}."
        )
    hours = zones.standard_offset_hours(named.zone, int(local_seconds[0]))
    raise StudyError(
        f"{setting}: {rows.source} says {named.label}, which is often written for times that "
        f"change with daylight saving. Set this to {named.region} if they do, or to "
        f"Etc/GMT{-hours:+g} if they are UTC{hours:+g} all year."
    )


def _warn_if_times_move(zone: tzinfo, name: str, seconds: int, system_offset_hours: float) -> None:
    offset_hours = zones.standard_offset_hours(zone, seconds)
    if offset_hours != system_offset_hours and name not in ("UTC", "GMT"):
        log.warning(
            f"Standard time in {name} is UTC{offset_hours:+g}, and the system's is "
            f"UTC{system_offset_hours:+g}, so the files' times move by "
            f"{system_offset_hours - offset_hours:+g} hours. To keep their own, set "
            f"`system.utc_offset: {offset_hours:g}`."
        )
