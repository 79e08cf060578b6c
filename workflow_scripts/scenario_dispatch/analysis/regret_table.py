"""Each cell's regret with its confidence intervals, as a table for a paper."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.frames import cell_columns, write_table
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.analysis.typeset import (
    Thousands,
    as_latex,
    as_markdown,
    without_empty_columns,
)
from scenario_dispatch.common.files import write_text
from scenario_dispatch.common.words import counted
from scenario_dispatch.dispatch.totals import MIP_GAP
from scenario_dispatch.strategies.cells import needs_model_in_label

HEADINGS = ["Strategy", "N", "Regret", "MIP gap", "95% over days", "95% over seeds", "Unserved MWh"]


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
        for measure in ("unserved_mwh", "scenarios_returned", MIP_GAP):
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
    thousands = Thousands.up_to(table.regret.abs().max())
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
                thousands.amount(row.regret),
                thousands.amount(row.mip_gap_dollars) if results.has_own_schedules else "",
                thousands.interval(row.paired_low, row.paired_high),
                thousands.interval(row.seed_low, row.seed_high),
                f"{row.unserved_mwh:,.0f}",
            ]
        )
    return without_empty_columns(rows)
