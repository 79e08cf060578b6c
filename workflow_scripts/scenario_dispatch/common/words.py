"""Counts and times as messages write them."""

import numpy as np


def counted(count: int, noun: str) -> str:
    """Such as 1 day or 7 days."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def time_text(time: np.datetime64) -> str:
    """Such as 2020-07-08 13:05."""
    return str(time.astype("datetime64[m]")).replace("T", " ")
