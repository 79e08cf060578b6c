"""Formats numbers for the report and the claims."""

import math
from collections.abc import Sequence

MISSING = "–"
MINUS = "−"


def number(value: float) -> str:
    """Whole from 100 up, and three significant digits below."""
    if value is None or math.isnan(value):
        return MISSING
    size = abs(value)
    text = f"{size:,.0f}" if size >= 100 else f"{round(size, 4):.3g}"
    return MINUS + text if value < 0 and text != "0" else text


def dollars(value: float) -> str:
    """Whole dollars, such as $1,200 or −$35."""
    text = number(round(value) if math.isfinite(value) else value)
    if text == MISSING:
        return text
    if text.startswith(MINUS):
        return f"{MINUS}${text.removeprefix(MINUS)}"
    return f"${text}"


def rate(value: float) -> str:
    """Dollars for each unit of something, such as $4.20 or $0.0031."""
    if math.isnan(value) or abs(value) >= 100:
        return dollars(value)
    text = f"{abs(value):.2f}" if abs(value) >= 0.1 else number(abs(value))
    return f"{MINUS}${text}" if value < 0 and text != "0" else f"${text}"


def percent(share: float) -> str:
    return MISSING if math.isnan(share) else f"{number(100 * share)}%"


def span(low: float, high: float, money: bool = True) -> str:
    """A range, such as $10 to $20."""
    write = dollars if money else number
    return MISSING if math.isnan(low) else f"{write(low)} to {write(high)}"


def listed(items: Sequence[str]) -> str:
    """Such as a, b and c."""
    *first, last = items
    return f"{', '.join(first)} and {last}" if first else last
