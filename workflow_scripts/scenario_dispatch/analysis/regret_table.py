"""Each cell's regret with its intervals, as a table for a paper."""

from pathlib import Path

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.frames import cell_columns, write_table
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.analysis.typeset import as_latex, as_markdown
from scenario_dispatch.analysis.wording import counted
from scenario_dispatch.common.files import write_text
from scenario_dispatch.strategies.cells import names_models


def regret_table(results: Results) -> pd.DataFrame:
    others = [m for m in ("unserved_mwh", "scenarios_returned") if m in results.measures]
    rows = []
    for cell in results.cells:
        regret, *ends = vars(results.regret(cell)).values()
        row: dict[str, float] = dict(
            zip(("paired_low", "paired_high", "seed_low", "seed_high"), ends, strict=True)
        )
        means = {measure: results.mean(cell, measure) for measure in others}
        rows.append(dict(cell_columns(cell), regret=regret, **row, **means))
    return pd.DataFrame(rows).astype({"scenarios": "Int64"}).round(4)


def write_regret_table(path: Path, results: Results) -> None:
    """The file's ending gives the format."""
    table, with_model = regret_table(results), names_models(results.cells)
    if path.suffix == ".csv":
        write_table(path, table)
        return
    digits = int(np.clip(5 - np.log10(max(table.regret.abs().max(), 1)), 0, 3) + 0.999)

    def thousands(*dollars: float) -> str:
        return " to ".join(f"{round(one / 1000, digits) + 0.0:,.{digits}f}" for one in dollars)

    def interval(low: float, high: float) -> str:
        return thousands(low, high) if high > low else ""

    lines = [["Strategy", "N", "Regret", "95% over days", "95% over seeds", "Unserved MWh"]]
    for cell, row in zip(results.cells, table.itertuples(), strict=True):
        size, returned = str(cell.scenarios or ""), getattr(row, "scenarios_returned", np.nan)
        lines.append(
            [
                cell.label(with_model, with_size=False),
                f"{size} (returned {returned:,.4g})"
                if abs(returned - (cell.scenarios or 0)) > 1e-6
                else size,
                thousands(row.regret),
                interval(row.paired_low, row.paired_high),
                interval(row.seed_low, row.seed_high),
                f"{row.unserved_mwh:,.0f}",
            ]
        )
    title = (
        f"Regret in $1,000: cost above perfect foresight over {counted(results.days_run, 'day')}"
    )
    text = as_markdown(lines, title) if path.suffix == ".md" else as_latex(lines, title, "regret")
    write_text(path, text)
