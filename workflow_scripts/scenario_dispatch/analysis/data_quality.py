"""Lists what was changed or looks odd in the metered data that a study uses."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from scenario_dispatch.data.series import Series, day_of, month_of

COLUMNS = ["series", "kind", "used_in", "start", "minutes", "value", "where"]

Period = tuple[np.datetime64, np.datetime64]  # the start, and the first moment after it


def quality_rows(
    series: Mapping[str, Series],
    weeks: Sequence[str],
    days: int,
    history_days: int,
    uncertain: Sequence[str],
) -> list[list[Any]]:
    """A row for each note that falls in a window, or in a period that a model is fitted to."""
    windows = [(day_of(week), day_of(week) + days) for week in weeks]
    fitted = [(month_of(week), month_of(week) + 1) for week in weeks]
    if history_days:
        fitted += [(day_of(week) - history_days, day_of(week)) for week in weeks]

    rows = []
    for name, one in series.items():
        for kind, start, minutes, value, where in one.notes.rows():
            end = start + np.timedelta64(minutes, "m")
            if _overlaps(start, end, windows):
                used_in = "window"
            elif name in uncertain and _overlaps(start, end, fitted):
                used_in = "fit"
            else:
                continue
            rows.append([name, kind, used_in, str(start).replace("T", " "), minutes, value, where])
    return rows


def _overlaps(start: np.datetime64, end: np.datetime64, periods: Sequence[Period]) -> bool:
    return any(other_start < end and start < other_end for other_start, other_end in periods)
