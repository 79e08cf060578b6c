"""One day of one run's balancing, for a figure."""

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.frames import cells_of
from scenario_dispatch.data.window import Window
from scenario_dispatch.strategies.cells import Cell


def cheapest_cell(summary: pd.DataFrame) -> Cell:
    """Baselines do not count."""
    return cells_of(summary.dropna(subset="scenarios").sort_values("regret", kind="stable"))[0]


def hardest_day(window: Window, run: pd.DataFrame) -> pd.DataFrame:
    """Return the run's day with the largest persistence errors, and add `net_load_mw` to it."""
    errors_mw = np.abs(window.errors_mw.sum(axis=1)).reshape(window.days, -1)
    per_day = errors_mw.shape[1]
    first = errors_mw.sum(axis=1).argmax() * per_day
    net_load_mw = window.total_load_mw - window.plant_mw.sum(axis=1)
    return run.assign(net_load_mw=net_load_mw).iloc[first : first + per_day]
