"""What a heading or a timestamp says of its unit, its clock and its place in the interval."""

import re
from dataclasses import dataclass
from datetime import timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

MW_PER_UNIT = {"MW": 1.0, "kW": 1e-3, "GW": 1e3, "MWh": 1.0, "kWh": 1e-3, "GWh": 1e3}
_UNITS = {unit.lower(): unit for unit in MW_PER_UNIT}
# Each clock's zone, its standard offset, and its names in winter, in summer and all year.
_CLOCKS = (
    ("Europe/London", 0, "WET", "WEST|BST", "GMT ?/ ?BST"),
    ("Europe/Berlin", 1, "CET|MEZ", "CEST|MESZ", "CE\\(S\\)T"),
    ("Europe/Helsinki", 2, "EET", "EEST", "EE\\(S\\)T"),
    ("America/New_York", -5, "EST", "EDT", "EPT"),
    ("America/Chicago", -6, "CST", "CDT", "CPT"),
    ("America/Denver", -7, "MST", "MDT", "MPT"),
    ("America/Los_Angeles", -8, "PST", "PDT", "PPT"),
    ("Asia/Tokyo", 9, "JST", "JDT", "JST"),
    ("Australia/Sydney", 10, "AEST", "AEDT", "AET"),
    ("Pacific/Auckland", 12, "NZST", "NZDT", "NZT"),
)
_OFFSET = re.compile(r"(?:UTC|GMT) ?([+−-]) ?(\d\d?)(?::?(\d\d))?", re.IGNORECASE)


@dataclass(frozen=True)
class Zone:
    label: str
    clock: tzinfo
    # Where a fixed offset is some region's winter or summer time, that region's own clock.
    # Operators often write "CET" for a clock that does go forward in summer.
    region: tzinfo | None = None


def words_of(heading: str) -> str:
    """In lower case and parted by spaces, also where they were run together, as in `HourUTC`."""
    parted = re.sub(r"(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", heading)
    return " ".join(re.findall(r"[^\W_]+", parted.casefold()))


@cache
def zone_in(text: str) -> Zone | None:
    if named := [name for name in re.findall(r"[A-Z]\w+(?:/[\w-]+)+", text) if name in _names()]:
        return Zone(named[0], ZoneInfo(named[0]))
    if found := _OFFSET.search(text):
        minutes = 60 * int(found[2]) + int(found[3] or 0)
        return Zone(found[0], timezone(timedelta(minutes=minutes if found[1] == "+" else -minutes)))
    words = re.sub(r"(?<=[a-z\d])(?=[A-Z])|_", " ", text)
    for name, hours, *patterns in _CLOCKS:
        # Capitals only, or within brackets: "est" and "west" are words too.
        winter, summer, always = (
            re.search(rf"\b({p})(?!\w)", words) or re.search(rf"[(\[]({p})[)\]]", words, re.I)
            for p in patterns
        )
        if always or (winter and summer):
            return Zone(
                always[1] if always else "/".join(m[1] for m in (winter, summer) if m),
                ZoneInfo(name),
            )
        if (found := winter or summer) and found[1].upper() != "CST":  # China's too
            return Zone(found[1], timezone(timedelta(hours=hours + bool(summer))), ZoneInfo(name))
    found = re.search(r"utc\b|\butc|\bgmt\b|\bz(ulu)?$", words_of(text))
    return Zone("GMT" if found[0] == "gmt" else "UTC", timezone(timedelta())) if found else None


def edge_in(heading: str) -> str | None:
    """`start` or `end`, if a heading of timestamps says which of its interval they mark."""
    words = set(words_of(heading).split())
    joined = words_of(heading).replace(" ", "")
    is_end = bool(
        words & {"end", "he", "to", "until", "bis", "ende"}
        or re.search("(?<!p)ending|endtime|enddate|(interval|period|hour)end", joined)
    )
    is_start = bool(words & {"hb", "from", "von", "anfang"} or re.search("start|begin", joined))
    return None if is_end == is_start else "end" if is_end else "start"


def units_in(heading: str) -> list[str]:
    """A unit after a number belongs to a name, as in `Farm 800 kW`. MWh/h is MW."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[MG]W|kW)|_", " ", heading)
    pattern = r"(?<![\w/])(?<!\d )(?<!per )([kmg]w) ?(h)?(/h(?:our|r)?)?\b"
    found = re.findall(pattern, parted, re.IGNORECASE)
    return sorted({_UNITS[power.lower() + "h" * bool(h and not per)] for power, h, per in found})


@cache
def _names() -> set[str]:
    return available_timezones()
