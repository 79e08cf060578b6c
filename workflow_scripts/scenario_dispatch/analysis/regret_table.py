"""Each cell's regret with its confidence intervals, as a table for a paper."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.frames import cell_columns, write_table
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.analysis.typeset import as_latex, as_markdown
from scenario_dispatch.common.files import write_text
from scenario_dispatch.common.words import counted
from scenario_dispatch.strategies.cells import needs_model_in_label

HEADINGS = ["Strategy", "N", "Regret", "95% over days", "95% over seeds", "Unserved MWh"]


def regret_table(results: Results) -> pd.DataFrame:
    """Make `regret.csv`, in dollars."""
    rows = []
    for cell in results.cells:
        regret = results.regret(cell)
        row: dict[str, Any] = {
            **cell_columns(cell),
            "regret": regret.difference,
            "paired_low": regret.paired_low,
            "paired_high": regret.paired_high,
            "seed_low": regret.seed_low,
            "seed_high": regret.seed_high,
        }
        for measure in ("unserved_mwh", "scenarios_returned"):
            if measure in results.measures:
                row[measure] = results.mean(cell, measure)
        rows.append(row)
    return pd.DataFrame(rows).astype({"scenarios": "Int64"}).round(4)


def write_regret_table(path: Path, results: Results) -> None:
    """The file's ending gives the format."""
    table = regret_table(results)
    days = counted(results.days_run, "day")
    title = f"Regret in $1,000: cost above perfect foresight over {days}"
    if path.suffix == ".csv":
        write_table(path, table)
    elif path.suffix == ".md":
        write_text(path, as_markdown(_text_rows(table, results), title))
    else:
        write_text(path, as_latex(_text_rows(table, results), title, "regret"))


def _text_rows(table: pd.DataFrame, results: Results) -> list[list[str]]:
    # Enough decimals, up to three, to give the largest regret three significant digits.
    largest = max(table.regret.abs().max(), 1)
    decimals = int(np.clip(5 - np.log10(largest), 0, 3) + 0.999)

    def thousands(dollars: float) -> str:
        rounded = round(dollars / 1000, decimals) + 0.0  # adding zero turns -0.0 into 0.0
        return f"{rounded:,.{decimals}f}"

    def interval(low: float, high: float) -> str:
        return f"{thousands(low)} to {thousands(high)}" if high > low else ""

    with_model = needs_model_in_label(results.cells)
    rows = [HEADINGS]
    for cell, row in zip(results.cells, table.itertuples(), strict=True):
        size = str(cell.scenarios or "")
        returned = getattr(row, "scenarios_returned", np.nan)
        if abs(returned - (cell.scenarios or 0)) > 1e-6:
            size += f" (returned {returned:,.4g})"
        rows.append(
            [
                cell.label(with_model, with_size=False),
                size,
                thousands(row.regret),
                interval(row.paired_low, row.paired_high),
                interval(row.seed_low, row.seed_high),
                f"{row.unserved_mwh:,.0f}",
            ]
        )
    return rows
