"""What each cell's regret consists of."""

import pandas as pd

from scenario_dispatch.analysis.frames import cell_columns
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.data.system import Costs
from scenario_dispatch.strategies.cells import Cell


def split_regret(results: Results, perfect: pd.DataFrame, costs: Costs) -> pd.DataFrame:
    """Make `regret_split.csv`. `perfect` has a row for each day of perfect foresight's runs."""

    def above_perfect(cell: Cell, measure: str) -> float:
        if measure not in perfect:
            return 0.0
        return results.mean(cell, measure) - float(perfect[measure].sum())

    rows = []
    for cell in results.cells:
        regret = results.mean(cell, "regret")
        unserved = costs.loss_of_load * above_perfect(cell, "unserved_mwh")
        excess = costs.excess * above_perfect(cell, "excess_mwh")
        # Each MWh that is spilled is one that is not used.
        spill = (costs.spill - costs.wind) * above_perfect(cell, "spill_mwh")
        other = spill + above_perfect(cell, "reserve_cost")
        starts = above_perfect(cell, "start_cost") + above_perfect(cell, "running_units_cost")
        parts = {
            "regret": regret,
            "fuel": regret - unserved - excess - other - starts,
            "unserved": unserved,
            "excess": excess,
            "other": other,
        }
        if results.has_own_schedules:
            parts["starts"] = starts
        # To the cent. Adding 0 turns -0 into 0.
        rows.append(cell_columns(cell) | {name: round(one, 2) + 0.0 for name, one in parts.items()})
    return pd.DataFrame(rows).astype({"scenarios": "Int64"})
