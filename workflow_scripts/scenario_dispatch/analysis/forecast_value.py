"""Each error model's skill beside its value in the dispatch."""

from dataclasses import replace

import pandas as pd

from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.analysis.uncertainty import paired_interval
from scenario_dispatch.strategies.cells import Cell

SCORES = ["crps_mw", "pinball_loss_mw"]
SHARES = ["deciding_probability", "share_below", "share_within_80", "share_extrapolated"]


def priced_cells(results: Results) -> list[Cell]:
    """One for each error model, cheapest first, all with the same strategy and N.

    That is `dense` if it ran, since it adds no error of its own, and else the cheapest overall.
    """
    models = list(dict.fromkeys(cell.error_model for cell in results.cells if cell.error_model))

    def regret(cell: Cell) -> float:
        return results.mean(cell, "regret")

    def rank(row: list[Cell]) -> tuple[bool, bool, float]:
        ignores_model = row[0].strategy == "historical"
        return ignores_model, row[0].strategy != "dense", sum(map(regret, row))

    firsts = [cell for cell in results.cells if cell.error_model == models[0]]
    rows = [[replace(cell, error_model=model) for model in models] for cell in firsts]
    return sorted(min(rows, key=rank), key=regret)


def skill_and_value(results: Results, scores: pd.DataFrame) -> pd.DataFrame:
    """Each `_gap` is the excess over the cheapest model, with its paired interval over days."""
    cells, rows = priced_cells(results), []
    daily = {
        name: own.groupby("day").sum(numeric_only=True)
        for name, own in scores.groupby("error_model")
    }
    best = daily[cells[0].error_model]
    count = best.intervals.sum()
    for cell in cells:
        own, gaps = daily[cell.error_model], {}
        for name in SCORES:
            differences = ((own[name] - best[name]) / count).to_numpy()
            gaps[name] = own[name].sum() / count, differences.sum(), *paired_interval(differences)
        for name, measure in (("regret", "total_cost"), ("unserved_mwh", "unserved_mwh")):
            gap = results.difference(cell, cells[0], measure)
            gaps[name] = results.mean(cell, name), gap.difference, gap.paired_low, gap.paired_high
        row = dict(vars(cell))
        for name, values in gaps.items():
            row |= zip(
                [name, f"{name}_gap", f"{name}_gap_low", f"{name}_gap_high"], values, strict=True
            )
        rows.append(row | (own[SHARES].sum() / count).to_dict())
    return pd.DataFrame(rows).astype({"scenarios": "Int64"})
