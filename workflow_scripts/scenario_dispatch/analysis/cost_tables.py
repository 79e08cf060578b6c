"""The paper's three tables of cost by N and strategy, and the values that it published."""

from pathlib import Path

import pandas as pd

from scenario_dispatch.analysis.frames import cells_of, write_table
from scenario_dispatch.analysis.typeset import as_latex, as_markdown
from scenario_dispatch.common.files import write_text

TITLES = {
    "total_cost": "Total cost",
    "first_stage_cost": "First-stage cost",
    "second_stage_cost": "Second-stage cost",
}
# King, Reynolds, Sigler and Jones (2018), Tables I to III, for N = 5, 10, 20 and 50.
_PUBLISHED = {
    "total_cost": {
        "MC": (1.453e7, 1.409e7, 1.391e7, 1.386e7),
        "IS": (1.383e7, 1.382e7, 1.383e7, 1.382e7),
        "BQ": (1.394e7, 1.394e7, 1.378e7, 1.378e7),
    },
    "first_stage_cost": {
        "MC": (1.355e7, 1.358e7, 1.360e7, 1.365e7),
        "IS": (1.363e7, 1.365e7, 1.366e7, 1.366e7),
        "BQ": (1.356e7, 1.356e7, 1.360e7, 1.360e7),
    },
    "second_stage_cost": {
        "MC": (9.839e5, 5.101e5, 3.073e5, 2.099e5),
        "IS": (2.010e5, 1.688e5, 1.732e5, 1.648e5),
        "BQ": (3.838e5, 3.838e5, 1.858e5, 1.834e5),
    },
}


def published_table(measure: str) -> pd.DataFrame:
    """The paper's table of that measure, by N and strategy."""
    return pd.DataFrame(_PUBLISHED[measure], index=[5, 10, 20, 50])


def cost_table(summary: pd.DataFrame, measure: str) -> pd.DataFrame:
    """The mean cost of one window in dollars, with a row for each error model and N."""
    rows = summary[[not cell.is_baseline for cell in cells_of(summary)]]
    table = rows.assign(cost=rows[measure] / rows.weeks).pivot_table(
        values="cost", index=["error_model", "scenarios"], columns="strategy", sort=False
    )
    return table.rename_axis(columns=None).reset_index()


def write_cost_table(path: Path, summary: pd.DataFrame) -> None:
    """The file's name gives the measure, and its ending the format."""
    measure = path.stem
    table = cost_table(summary, measure)
    title = f"{TITLES[measure]} ($ a window)"
    if path.suffix == ".csv":
        write_table(path, table)
    elif path.suffix == ".md":
        write_text(path, as_markdown(_text_rows(table), title))
    else:
        # Users' manuscripts include these files, and may not load the package booktabs.
        label = measure.replace("_", "-")
        write_text(path, as_latex(_text_rows(table), title, label, booktabs=False))


def _text_rows(table: pd.DataFrame) -> list[list[str]]:
    rows = [["Error model", "N", *(strategy.upper() for strategy in table.columns[2:])]]
    for model, size, *costs in table.values:
        rows.append([model, str(size), *(f"{cost:,.0f}" for cost in costs)])
    if table.error_model.nunique() == 1:
        return [row[1:] for row in rows]
    return rows
