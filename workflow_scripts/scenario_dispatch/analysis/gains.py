"""Splitting the gain of `conditional` with `tail` into the model's part and the strategy's."""

import pandas as pd

from scenario_dispatch.analysis.summary import Difference, Results
from scenario_dispatch.strategies.cells import Cell

COLUMNS = ["scenarios", "change", "first", "second", "first_regret", "second_regret"]


def split_gains(results: Results) -> pd.DataFrame:
    """One change at a time, from the cell `first` to `second`; a gain is positive."""
    cells, rows = [cell for cell in results.cells if not cell.is_baseline], []
    for cell in sorted(cells, key=lambda cell: cell.scenarios or 0):
        for change, other in (
            ("model", Cell("conditional", cell.strategy, cell.scenarios)),
            ("strategy", Cell(cell.error_model, "tail", cell.scenarios)),
        ):
            if other != cell and other in cells and cell.error_model in ("fixed", "conditional"):
                regrets = (results.mean(one, "regret") for one in (cell, other))
                gain = vars(results.difference(cell, other)).values()
                rows.append((cell.scenarios, change, cell.name, other.name, *regrets, *gain))
    return pd.DataFrame(rows, columns=[*COLUMNS, *Difference.__annotations__])
