"""Recognises timestamps and times of day in cells. Other modules parse their parts."""

import re

from scenario_dispatch.readers.metered.times_of_day import suffix_of

_MONTH = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?"
)
_YEAR = r"(?:\d{4}|\d\d)"
_SEPARATOR = r"[-/., ]{1,2}"
_DATE = "|".join(
    [
        rf"\d{{4}}{_SEPARATOR}(?:\d\d?|{_MONTH}){_SEPARATOR}\d\d?",  # 2013-07-10
        rf"\d\d?{_SEPARATOR}(?:\d\d?|{_MONTH}){_SEPARATOR}{_YEAR}",  # 07/10/13 or 10-Jul-13
        rf"{_MONTH}{_SEPARATOR}\d\d?{_SEPARATOR}{_YEAR}",  # July 10, 2013
        rf"\d\d{_MONTH}{_YEAR}",  # 10Jul13
        r"(?:19|20)\d\d[01]\d[0-3]\d",  # 20130710
    ]
)
# A date, perhaps with a time.
TIMESTAMP = re.compile(
    rf"'?(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?P<date>{_DATE})"
    r"(?:(?:[T_,\s]+|(?<=\d{8}))(?P<clock>\d\d?[:.]?\d\d[^;|\t]*?)"
    r"|(?:T|(?<=\d{8})[_ ]?)(?P<hour>[0-2]\d)(?P<utc>Z)?)?"  # only an hour, as in 2020070812
    r"(?: [-–] (?P<end>\d[^;|\t]*))?",  # the end of the interval
    re.IGNORECASE,
)
TIME_OF_DAY = re.compile(
    r"(?P<clock>\d\d?:\d\d(?::[\d.]+)?\s?[a-z.(/)* ]*(?:[+-][\d:]+)??)"
    r"(?: ?[-–] ?(?P<end>\d\d?:\d\d.*))?",
    re.IGNORECASE,
)
_TRAILING_ZONE = re.compile(r"\(.*\)$|\b[A-Z]{3,4}(/[A-Z]{3,4})?$")


def clock_of(match: re.Match[str]) -> str:
    """The time of day in a match of `TIMESTAMP` or `TIME_OF_DAY`, or "" if it has none."""
    clock: str = match["clock"] or ""
    if match.re is TIMESTAMP and match["hour"]:
        clock = f"{match['hour']}:00{match['utc'] or ''}"
    # A zone at the end of a range belongs to its start too.
    if match["end"] and not suffix_of(clock) and (zone := _TRAILING_ZONE.search(match["end"])):
        return f"{clock} {zone[0]}"
    return clock
