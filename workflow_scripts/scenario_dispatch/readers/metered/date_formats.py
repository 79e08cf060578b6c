"""Parses a date by a list of fixed formats, and finds the order of the fields in 01/02/2024."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from functools import lru_cache

DAY_FIRST = "day first"
MONTH_FIRST = "month first"
YEAR_FIRST = "year first"
# The formats are for the `fields` of a date, joined by spaces.
_PLAIN_FORMATS = ("%Y %m %d", "%Y %b %d", "%d %b %Y", "%d %b %y", "%b %d %Y", "%b %d %y")
_FORMATS_BY_ORDER = {
    DAY_FIRST: ("%d %m %Y", "%d %m %y"),
    MONTH_FIRST: ("%m %d %Y", "%m %d %y"),
    YEAR_FIRST: ("%y %m %d",),
}
_CACHED = 2**14  # more than the days of the longest series


@lru_cache(_CACHED)
def days_since_1970(date: str, order: str) -> int | None:
    """None if there is no such day. The `order` matters only if the date `is_ambiguous`."""
    for form in _FORMATS_BY_ORDER[order] if is_ambiguous(date) else _PLAIN_FORMATS:
        with suppress(ValueError):
            return (datetime.strptime(" ".join(fields(date)), form) - datetime(1970, 1, 1)).days
    return None


def fields(date: str) -> list[str]:
    """Its three fields, with the name of a month cut to three letters."""
    if date.isdigit():
        return [date[:4], date[4:6], date[6:]]
    return [digits or name[:3] for digits, name in re.findall(r"(\d+)|([A-Za-z]+)", date)]


@lru_cache(_CACHED)
def is_ambiguous(date: str) -> bool:
    """Whether the date's form does not show the order of its fields, as in 01/02/2024."""
    return all(field.isdigit() and len(field) <= 2 for field in fields(date)[:2])


def needs_order(date: str) -> bool:
    """Whether its day and its month could be swapped, and would then give another date."""
    return is_ambiguous(date) and len({int(field) for field in fields(date)[:2]}) > 1


def orders_shown(dates: Iterable[str]) -> dict[str, list[str]]:
    """Each order that some of the dates must have, with those dates."""
    ambiguous = {date: fields(date) for date in dates if is_ambiguous(date)}
    first_fields = {first for first, _, _ in ambiguous.values()}
    last_fields = {last for _, _, last in ambiguous.values()}
    last_may_be_day = all(len(last) == 2 for last in last_fields)
    # A year does not change more often than a day.
    if last_may_be_day and len(last_fields) > max(len(first_fields), 2):
        return {YEAR_FIRST: list(ambiguous)}
    shown = {
        DAY_FIRST: [date for date, (first, _, _) in ambiguous.items() if int(first) > 12],
        MONTH_FIRST: [date for date, (_, second, _) in ambiguous.items() if int(second) > 12],
    }
    return {order: dates for order, dates in shown.items() if dates}
