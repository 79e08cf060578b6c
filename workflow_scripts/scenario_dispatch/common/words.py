"""Counts and times as messages write them."""

import numpy as np


def counted(count: int, noun: str) -> str:
    """Such as 1 day or 7 days."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def time_text(time: np.datetime64) -> str:
    """Such as 2020-07-08 13:05."""
    return str(time.astype("datetime64[m]")).replace("T", " ")


def duration_text(seconds: float) -> str:
    """Such as 30 min or 1.5 h."""
    if 0 < abs(seconds) < 3600:
        return f"{seconds / 60:.3g} min"
    return f"{round(seconds / 3600, 2):g} h"


def decided_when(lead_minutes: int, decided_at_hour: int | None = None) -> str:
    """Say when the priced decision is made. A commitment has `decided_at_hour`."""
    if decided_at_hour is None:
        return f"at a lead of {duration_text(60 * lead_minutes)}"
    return f"at {decided_at_hour:02}:00 on the day before"
