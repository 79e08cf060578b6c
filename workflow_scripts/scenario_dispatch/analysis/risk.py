"""How bad the worst days are."""

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.frames import CELL_COLUMNS, cell_columns
from scenario_dispatch.analysis.runs import typed
from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.strategies.cells import Cell

RISK_MEASURES = ("regret", "unserved_mwh")
MIN_RISK_DAYS = 20  # the worst 5% of these are one day
COLUMNS = ["measure", "days", "mean_day", "worst_day", "worst_date", "worst_5_percent"]


def risk_table(days: pd.DataFrame) -> pd.DataFrame:
    """Make `risk.csv` from `days.csv`.

    Each replication has its own worst days. To average the replications first would hide them.
    """
    rows = []
    for name, of_cell in days.groupby("cell", sort=False):
        cell = cell_columns(Cell.named(name)).values()
        for measure in RISK_MEASURES:
            by_day = of_cell.pivot(index="day", columns="replication", values=measure)
            values = by_day.to_numpy(float)
            worst = values.max(axis=0).mean()
            date = by_day.idxmax().mode().iloc[0] if values.any() else None
            tail = worst_5_percent(values).mean()
            rows.append([*cell, measure, len(by_day), values.mean(), worst, date, tail])
    return typed(pd.DataFrame(rows, columns=[*CELL_COLUMNS, *COLUMNS])).round(6)


def worst_5_percent(values: Floats) -> Floats:
    """The mean of the highest 5% of each column, which is its conditional value at risk.

    Of 30 days, that is the worst and half of the next.
    """
    days = len(values)
    if days < MIN_RISK_DAYS:
        return np.full(values.shape[1], np.nan)
    weights = np.clip(days / MIN_RISK_DAYS - np.arange(days), 0, 1)
    return np.asarray(np.average(np.sort(values, axis=0)[::-1], axis=0, weights=weights))
