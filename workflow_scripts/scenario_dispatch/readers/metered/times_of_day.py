"""Parses a time of day, with any offset or zone after it. Unlike a library's, it may be 24:00."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.metered.labels import zone_in

_CLOCK = re.compile(
    r"(?P<hour>\d\d?)[:.]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?"
    r"\s?(?P<am_pm>[ap]\.?m\.?)?"
    r"(?: ?(?:UTC|GMT)?(?P<offset>Z|[+-]\d\d?(?::?\d\d)?))?"
    r"(?P<suffix>\W*[a-z].*| ?\*)?",  # such as a zone's abbreviation, or the B of a repeated hour
    re.IGNORECASE,
)
_HARMLESS_SUFFIX = re.compile(r"\W*(dst|[ab]|h|hrs?|uhr|local.*|cst|ist)?\W*", re.IGNORECASE)


@dataclass(frozen=True)
class TimeOfDay:
    seconds: int  # since midnight
    offset_seconds: float  # from UTC, if it is written as a number or as Z; otherwise NaN
    suffix: str


@lru_cache(2**14)
def parse_time_of_day(text: str) -> TimeOfDay | None:
    """An empty text is midnight. None if it is no time, or if a field is out of range."""
    clock = _CLOCK.fullmatch(text or "0:00")
    if clock is None:
        return None
    hour, minute = int(clock["hour"]), int(clock["minute"])
    second = round(float((clock["second"] or "0").replace(",", ".")))
    if minute >= 60 or second > 60 or (clock["am_pm"] and hour > 12):
        return None
    if clock["am_pm"]:
        hour = hour % 12 + (12 if clock["am_pm"].lower().startswith("p") else 0)
    seconds = hour * 3600 + minute * 60 + second
    return TimeOfDay(seconds, _written_offset(clock["offset"]), (clock["suffix"] or "").strip())


def suffix_of(text: str) -> str:
    time = parse_time_of_day(text)
    return time.suffix if time else ""


def offset_of_suffix(suffix: str, all_suffixes: Collection[str], source: str) -> float:
    """The seconds from UTC that a suffix such as CEST means among those of its column, or NaN."""
    named = zone_in(suffix)
    if named is None:
        # Beside CDT, CST is that of North America and not of China.
        if "CST" in suffix and any("CDT" in other for other in all_suffixes):
            return -6.0 * 3600
        if not _HARMLESS_SUFFIX.fullmatch(suffix):
            raise StudyError(
                f"{source}: its times end in {suffix[:20]!r}, which is not a known time zone. "
                "Remove that, and set `time_zone`."
            )
        return math.nan
    # A label such as CET on every row may mean the region's clock, which is decided later.
    if named.region and len(all_suffixes) == 1:
        return math.nan
    offset = named.zone.utcoffset(None)
    return math.nan if offset is None else offset.total_seconds()


def _written_offset(text: str | None) -> float:
    if not text:
        return math.nan
    if match := re.fullmatch(r"([+-])(\d\d?):?(\d\d)?", text):
        seconds = int(match[2]) * 3600 + int(match[3] or 0) * 60
        return seconds if match[1] == "+" else -seconds
    return 0.0  # Z
