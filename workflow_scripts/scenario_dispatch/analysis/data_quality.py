"""What was altered or looks odd in the metered data that a study uses."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from scenario_dispatch.data.series import Series, day_of, month_of

COLUMNS = ["series", "kind", "used_in", "start", "minutes", "value", "where"]


def quality_rows(
    series: Mapping[str, Series],
    weeks: Sequence[str],
    days: int,
    history_days: int,
    uncertain: Sequence[str],
) -> list[list[Any]]:
    """Those in a window and, of what is uncertain, in a month or a history that is fitted."""
    windows = [(day_of(week), day_of(week) + days) for week in weeks]
    fits = [(month_of(week), month_of(week) + 1) for week in weeks]
    fits += [(first - history_days, first) for first, _ in windows if history_days]
    rows = []
    for name, one in series.items():
        periods = {"window": windows, "fit": fits if name in uncertain else []}
        for kind, start, minutes, value, where in one.notes.rows():
            end = start + np.timedelta64(minutes, "m")
            uses = [
                use
                for use, spans in periods.items()
                if any(a < end and start < b for a, b in spans)
            ]
            if uses:
                rows.append(
                    [name, kind, uses[0], str(start).replace("T", " "), minutes, value, where]
                )
    return rows
