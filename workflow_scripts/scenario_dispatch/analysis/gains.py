"""Splits the gain of `conditional` with `tail` into the model's part and the strategy's."""

import pandas as pd

from scenario_dispatch.analysis.summary import DIFFERENCE_COLUMNS, Results
from scenario_dispatch.strategies.cells import Cell

COLUMNS = ["scenarios", "change", "first", "second", "first_regret", "second_regret"]


def split_gains(results: Results) -> pd.DataFrame:
    """Make `gains.csv`. Each row changes either the model or the strategy of the cell `first`.

    The difference is positive if the changed cell, `second`, is cheaper.
    """
    cells = [cell for cell in results.cells if not cell.is_baseline]
    rows = []
    for first in sorted(cells, key=lambda cell: cell.scenarios or 0):
        if first.error_model not in ("fixed", "conditional"):
            continue
        changed = {
            "model": Cell("conditional", first.strategy, first.scenarios),
            "strategy": Cell(first.error_model, "tail", first.scenarios),
        }
        for change, second in changed.items():
            if second == first or second not in cells:
                continue
            regrets = [results.mean(first, "regret"), results.mean(second, "regret")]
            gain = results.difference(first, second).values()
            rows.append([first.scenarios, change, first.name, second.name, *regrets, *gain])
    return pd.DataFrame(rows, columns=COLUMNS + DIFFERENCE_COLUMNS)
