"""Numbers as the report and the claims write them."""

import math


def number(value: float) -> str:
    """Whole from 100 up, and three significant digits below."""
    if value is None or math.isnan(value):
        return "–"
    size = abs(value)
    text = f"{size:,.0f}" if size >= 100 else f"{round(size, 4):.3g}"
    return f"−{text}" if value < 0 and text != "0" else text


def dollars(value: float) -> str:
    text = number(round(value) if math.isfinite(value) else value)
    return text if text == "–" else f"−${text[1:]}" if text[0] == "−" else f"${text}"


def span(low: float, high: float, money: bool = True) -> str:
    write = dollars if money else number
    return "–" if math.isnan(low) else f"{write(low)} to {write(high)}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
