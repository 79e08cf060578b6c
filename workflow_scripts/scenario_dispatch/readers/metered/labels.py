"""Reads what a heading or a timestamp says about the unit, the time zone and the interval."""

import re
from dataclasses import dataclass
from datetime import UTC, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

MW_PER_UNIT = {"MW": 1.0, "kW": 1e-3, "GW": 1e3, "MWh": 1.0, "kWh": 1e-3, "GWh": 1e3}
_UNITS = {unit.lower(): unit for unit in MW_PER_UNIT}
_OFFSET = re.compile(r"(?:UTC|GMT) ?([+−-]) ?(\d\d?)(?::?(\d\d))?", re.IGNORECASE)


@dataclass(frozen=True)
class _Region:
    """A time zone, with patterns for the abbreviations of its time."""

    name: str
    standard_offset_hours: int
    winter: str
    summer: str
    all_year: str


_REGIONS = (
    _Region("Europe/London", 0, "WET", "WEST|BST", "GMT ?/ ?BST"),
    _Region("Europe/Berlin", 1, "CET|MEZ", "CEST|MESZ", r"CE\(S\)T"),
    _Region("Europe/Helsinki", 2, "EET", "EEST", r"EE\(S\)T"),
    _Region("America/New_York", -5, "EST", "EDT", "EPT"),
    _Region("America/Chicago", -6, "CST", "CDT", "CPT"),
    _Region("America/Denver", -7, "MST", "MDT", "MPT"),
    _Region("America/Los_Angeles", -8, "PST", "PDT", "PPT"),
    _Region("Asia/Tokyo", 9, "JST", "JDT", "JST"),
    _Region("Australia/Sydney", 10, "AEST", "AEDT", "AET"),
    _Region("Pacific/Auckland", 12, "NZST", "NZDT", "NZT"),
)


@dataclass(frozen=True)
class NamedZone:
    """A time zone as a file names it."""

    label: str
    zone: tzinfo
    # If `zone` is the fixed offset of a region's winter or summer time, this is the region's zone.
    # Operators often write "CET" for times that do change to summer time.
    region: tzinfo | None = None


def words_of(heading: str) -> str:
    """The heading's words in lower case, with spaces between them. `HourUTC` is two words."""
    spaced = re.sub(r"(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", heading)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


@cache
def zone_in(text: str) -> NamedZone | None:
    """The time zone that the text names, as in `Europe/Oslo`, `UTC+10`, `CET` or `UTC`."""
    for name in re.findall(r"[A-Z]\w+(?:/[\w-]+)+", text):
        if name in _zone_names():
            return NamedZone(name, ZoneInfo(name))
    if match := _OFFSET.search(text):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return NamedZone(match[0], timezone(offset if match[1] == "+" else -offset))
    spaced = re.sub(r"(?<=[a-z\d])(?=[A-Z])|_", " ", text)
    for region in _REGIONS:
        if zone := _abbreviated_zone(spaced, region):
            return zone
    if match := re.search(r"utc\b|\butc|\bgmt\b|\bz(ulu)?$", words_of(text)):
        return NamedZone("GMT" if match[0] == "gmt" else "UTC", UTC)
    return None


@cache
def edge_in(heading: str) -> str | None:
    """`start` or `end`, if a heading says which edge of its interval each timestamp marks."""
    words = set(words_of(heading).split())
    joined = words_of(heading).replace(" ", "")
    is_end = bool(
        words & {"end", "he", "to", "until", "bis", "ende"}
        or re.search("(?<!p)ending|endtime|enddate|(interval|period|hour)end", joined)
    )
    is_start = bool(words & {"hb", "from", "von", "anfang"} or re.search("start|begin", joined))
    if is_end == is_start:
        return None
    return "end" if is_end else "start"


@cache
def units_in(heading: str) -> frozenset[str]:
    """The units of power or energy that a heading names. MWh/h counts as MW.

    A unit after a number is part of a name, as in `Farm 800 kW`, and is ignored.
    """
    spaced = re.sub(r"(?<=[a-z]{2})(?=[MG]W|kW)|_", " ", heading)
    pattern = r"(?<![\w/])(?<!\d )(?<!per )([kmg]w) ?(h)?(/h(?:our|r)?)?\b"
    units = set()
    for power, hours, per_hour in re.findall(pattern, spaced, re.IGNORECASE):
        is_energy = hours and not per_hour
        units.add(_UNITS[f"{power.lower()}h" if is_energy else power.lower()])
    return frozenset(units)


def _abbreviated_zone(text: str, region: _Region) -> NamedZone | None:
    regional = ZoneInfo(region.name)
    if all_year := _find_abbreviation(text, region.all_year):
        return NamedZone(all_year, regional)
    winter = _find_abbreviation(text, region.winter)
    summer = _find_abbreviation(text, region.summer)
    if winter and summer:
        return NamedZone(f"{winter}/{summer}", regional)
    standard_offset = timedelta(hours=region.standard_offset_hours)
    if summer:
        return NamedZone(summer, timezone(standard_offset + timedelta(hours=1)), regional)
    if winter and winter.upper() != "CST":  # that is also China Standard Time
        return NamedZone(winter, timezone(standard_offset), regional)
    return None


def _find_abbreviation(text: str, pattern: str) -> str | None:
    """It must be in capitals or in brackets, because "est" and "west" are words too."""
    in_capitals = re.search(rf"\b({pattern})(?!\w)", text)
    match = in_capitals or re.search(rf"[(\[]({pattern})[)\]]", text, re.IGNORECASE)
    return match[1] if match else None


@cache
def _zone_names() -> set[str]:
    return available_timezones()
