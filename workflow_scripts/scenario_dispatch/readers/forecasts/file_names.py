"""Takes the time of issue from a file's name."""

import re

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.cells import Sheet
from scenario_dispatch.readers.metered.labels import zone_in
from scenario_dispatch.readers.metered.path_columns import path_parts, with_columns
from scenario_dispatch.readers.metered.settings import FileSettings

FILE_NAME = "file name"
_TIME_IN_NAME = re.compile(
    r"""
    (?<!\d) (?P<year>(?:19|20)\d\d) [-_.]? (?P<month>[01]\d) [-_.]? (?P<day>[0-3]\d)
    (?:
        [-_. ]? t? (?P<hour>[0-2]\d | \d(?=[-_ ]?[ap]m))
        (?: (?P<separator>[-_.:h]?) (?P<minute>[0-5]\d) (?: (?P=separator) (?P<second>[0-5]\d) )? )?
    )?
    (?![\d:])
    (?: [-_ ]? (?P<am_pm>[ap]m) (?![a-z]) )?
    (?:
        [-_ ]? (?:utc|gmt) (?P<from_utc>[+-]\d\d?(?::?\d\d)?) (?!\d)
        | [-_ ]? (?P<utc>z|utc|gmt) (?![a-z])
        | (?P<offset>\+[01]\d:?(?:00|30|45) | -[01]\d:(?:00|30))
    )?
    """,
    re.IGNORECASE | re.VERBOSE,
)
_OFFSET_OR_END = re.compile(r"-[01]\d[03]0(?!\d)")  # T0000-0600 may also be a range of times


def with_issue_from_name(sheet: Sheet, settings: FileSettings) -> Sheet:
    if settings.issued != FILE_NAME:
        return sheet
    issued = _time_in_name(path_parts(sheet)[-1], sheet.source, settings)
    return with_columns(sheet, {FILE_NAME: issued}, settings)


def _time_in_name(name: str, source: str, settings: FileSettings) -> str:
    matches = list(_TIME_IN_NAME.finditer(name))
    if len(matches) != 1:
        raise StudyError(
            f"{settings.key}.issued: the name of {source} has "
            f"{'several times' if matches else 'no time'} in it. Give it one, as in "
            "wind_2024-02-01T06.csv, or name a column under `issued`."
        )
    (match,) = matches
    date = f"{match['year']}-{match['month']}-{match['day']}"
    if not match["hour"]:
        return date
    offset = "Z" if match["utc"] else match["from_utc"] or match["offset"] or ""
    if not offset and settings.time_zone is None and (zone := _possible_zone(name, match.end())):
        raise StudyError(
            f"{settings.key}.time_zone: the name of {source} has {zone!r}, which may be the zone "
            "of its time of issue. Set this to that time's zone, such as UTC or America/New_York."
        )
    clock = f"{match['hour']}:{match['minute'] or '00'}:{match['second'] or '00'}"
    return f"{date} {clock}{match['am_pm'] or ''}{offset}"


def _possible_zone(name: str, end_of_time: int) -> str | None:
    """It is not taken as one, because a word such as WEST may also name a region."""
    if offset := _OFFSET_OR_END.match(name, end_of_time):
        return offset[0]
    zone = zone_in(name)
    return zone.label if zone else None
