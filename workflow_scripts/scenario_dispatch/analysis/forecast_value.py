"""Compares each error model's statistical skill with its value in the dispatch."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from scenario_dispatch.analysis.frames import cell_columns
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.analysis.uncertainty import paired_interval
from scenario_dispatch.dispatch.run import CO2
from scenario_dispatch.dispatch.totals import MIP_GAP, STAND_IN
from scenario_dispatch.strategies.cells import Cell

SCORES = ["crps_mw", "pinball_loss_mw"]
SHARES = ["deciding_probability", "share_below", "share_within_80", "share_extrapolated"]


def cells_comparing_models(results: Results) -> list[Cell]:
    """The cells by which the error models are compared: one for each model, cheapest first.

    They share one strategy and N. That is `dense` if it ran, since it adds no sampling error, and
    otherwise the one that is cheapest over all the models. `historical` and `point` come last,
    since they ignore a model's spread. So does `margin` in a commitment, whose quantile is given.
    """
    models = results.error_models

    def regret(cell: Cell) -> float:
        return results.mean(cell, "regret")

    def preference(cells: list[Cell]) -> tuple[bool, bool, float]:
        """The lowest is preferred."""
        strategy = cells[0].strategy
        is_one_quantile = strategy == "margin" and results.has_own_schedules
        ignores_spread = strategy in ("historical", "point") or is_one_quantile
        return ignores_spread, strategy != "dense", sum(map(regret, cells))

    candidates = [
        [replace(cell, error_model=model) for model in models]
        for cell in results.cells
        if cell.error_model == models[0]
    ]
    return sorted(min(candidates, key=preference), key=regret)


def skill_and_value(results: Results, scores: pd.DataFrame) -> pd.DataFrame:
    """Make `skill.csv` from `skill_days.csv`, whose scores are sums over each day's intervals."""
    cells = cells_comparing_models(results)
    cheapest = cells[0]
    by_day = {
        model: rows.groupby("day").sum(numeric_only=True)
        for model, rows in scores.groupby("error_model")
    }
    cheapest_by_day = by_day[cheapest.error_model]
    intervals = cheapest_by_day.intervals.sum()

    rows = []
    for cell in cells:
        daily = by_day[cell.error_model]
        row: dict[str, Any] = cell_columns(cell)
        for score in SCORES:
            differences = ((daily[score] - cheapest_by_day[score]) / intervals).to_numpy()
            row[score] = daily[score].sum() / intervals
            row |= _gap_columns(score, differences.sum(), *paired_interval(differences))
        # A difference in regret is a difference in total cost.
        for name, measure in (("regret", "total_cost"), ("unserved_mwh", "unserved_mwh")):
            gap = results.difference(cell, cheapest, measure)
            row[name] = results.mean(cell, name)
            row |= _gap_columns(name, gap.difference, gap.paired_low, gap.paired_high)
        row |= (daily[SHARES].sum() / intervals).to_dict()
        if results.has_own_schedules:
            row |= {measure: results.mean(cell, measure) for measure in (MIP_GAP, STAND_IN)}
        row |= vars(results.scale_between(cell, cheapest))
        gap = results.difference(cell, cheapest, CO2)
        row[CO2] = results.mean(cell, CO2)
        row |= _gap_columns(CO2, gap.difference, gap.paired_low, gap.paired_high)
        rows.append(row)
    return pd.DataFrame(rows).astype({"scenarios": "Int64"})


def regret_by_lead(variants: pd.DataFrame, results: Mapping[str, Results]) -> pd.DataFrame:
    """Make `leads.csv`. `variants` has its first columns, and `results` are by variant.

    All leads of a sweep are compared with the strategy and N that its first variant uses.
    """
    rows = []
    for _, sweep in variants.groupby("sweep", sort=False):
        shared = cells_comparing_models(results[sweep.variant.iloc[0]])[0]
        for variant in sweep.sort_values("lead_intervals").to_dict("records"):
            own = results[variant["variant"]]
            cells = [replace(shared, error_model=model) for model in own.error_models]
            cells.sort(key=partial(own.mean, measure="regret"))
            for cell in cells:
                regret, gap = own.regret(cell), own.difference(cell, cells[0])
                row = variant | cell_columns(cell) | {"regret": regret.difference}
                row |= {"paired_low": regret.paired_low, "paired_high": regret.paired_high}
                row |= _gap_columns("regret", gap.difference, gap.paired_low, gap.paired_high)
                row |= {one: own.mean(cell, one) for one in ("unserved_mwh", "total_cost")}
                rows.append(row | {"days": own.days})
    return pd.DataFrame(rows).astype({"scenarios": "Int64"})


def _gap_columns(name: str, gap: float, low: float, high: float) -> dict[str, float]:
    """The difference from the cheapest model, with its 95% interval over days."""
    return {f"{name}_gap": gap, f"{name}_gap_low": low, f"{name}_gap_high": high}
