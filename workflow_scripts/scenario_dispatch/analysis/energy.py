"""Each cell's energy by fuel."""

from collections.abc import Callable, Sequence

import pandas as pd

from scenario_dispatch.analysis.forecast_value import cells_comparing_models
from scenario_dispatch.analysis.frames import CELL_COLUMNS, cell_columns
from scenario_dispatch.analysis.runs import typed
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.dispatch.totals import RunTotals
from scenario_dispatch.strategies.cells import PERFECT, Cell

AMOUNTS = ["energy_mwh", "spill_mwh", "curtailed_mwh"]


def energy_table(
    totals_of: Callable[[str, Cell], RunTotals], weeks: Sequence[str], cells: Sequence[Cell]
) -> pd.DataFrame:
    """Make `energy.csv`. Each amount is summed over the windows, and averaged over replications."""
    by_cell = {
        cell: _by_fuel([totals_of(week, cell) for week in weeks])
        for cell in dict.fromkeys([*cells, PERFECT])
    }
    fuels = list(dict.fromkeys(fuel for amounts in by_cell.values() for fuel in amounts.index))
    perfect_mwh = by_cell[PERFECT].energy_mwh.reindex(fuels, fill_value=0.0)
    frames = []
    for cell in cells:
        amounts = by_cell[cell].reindex(fuels, fill_value=0.0)
        amounts["above_perfect_mwh"] = amounts.energy_mwh - perfect_mwh
        frames.append(amounts.round(6).reset_index().assign(**cell_columns(cell)))
    return typed(pd.concat(frames))[[*CELL_COLUMNS, "fuel", *AMOUNTS, "above_perfect_mwh"]]


def shown_cells(results: Results) -> list[Cell]:
    """A cell for each forecast, or else each strategy's cheapest. The cheapest come first."""
    if len(results.error_models) > 1:
        return cells_comparing_models(results)
    cheapest: dict[str, Cell] = {}
    for cell in sorted(results.cells, key=lambda cell: results.mean(cell, "regret")):
        cheapest.setdefault(cell.strategy, cell)
    return [cell for cell in cheapest.values() if cell != PERFECT]


def _by_fuel(windows: Sequence[RunTotals]) -> pd.DataFrame:
    rows = pd.DataFrame([row for totals in windows for row in totals.energy])
    replications = rows.replication.nunique(dropna=False)
    return rows.groupby("fuel", sort=False)[AMOUNTS].sum() / replications
