"""Each forecast's regret and skill, as a table for a paper."""

from pathlib import Path

import pandas as pd

from scenario_dispatch.analysis.typeset import (
    Thousands,
    as_latex,
    as_markdown,
    without_empty_columns,
)
from scenario_dispatch.common.files import write_text
from scenario_dispatch.common.words import counted
from scenario_dispatch.dispatch.totals import MIP_GAP
from scenario_dispatch.strategies.cells import Cell

HEADINGS = [
    "Forecast",
    "Regret",
    "MIP gap",
    "Above cheapest",
    "95% over days",
    "Unserved MWh",
    "CRPS MW",
    "Pinball MW",
    "In 80% band",
]


def write_skill_table(path: Path, skill: pd.DataFrame, days: int, when: str) -> None:
    """`skill` is `skill.csv`. The file's ending gives the format."""
    first = skill.iloc[0]
    decided = "scheduled" if MIP_GAP in skill else "dispatched"
    title = (
        f"Regret in $1,000 over {counted(days, 'day')}, {decided} with "
        f"{Cell.named(first.cell).label()} {when}. "
        f"The pinball loss is at the {100 * first.deciding_probability:.2g}% quantile"
    )
    rows = _text_rows(skill)
    write_text(
        path, as_markdown(rows, title) if path.suffix == ".md" else as_latex(rows, title, "skill")
    )


def _text_rows(skill: pd.DataFrame) -> list[list[str]]:
    thousands = Thousands.up_to(skill.regret.abs().max())
    rows = [HEADINGS]
    for rank, row in enumerate(skill.itertuples()):
        rows.append(
            [
                row.error_model,
                thousands.amount(row.regret),
                thousands.amount(row.mip_gap_dollars) if MIP_GAP in skill else "",
                thousands.amount(row.regret_gap) if rank else "",
                thousands.interval(row.regret_gap_low, row.regret_gap_high),
                f"{row.unserved_mwh:,.0f}",
                _score(row.crps_mw, skill.crps_mw),
                _score(row.pinball_loss_mw, skill.pinball_loss_mw),
                f"{row.share_within_80:.0%}",
            ]
        )
    return without_empty_columns(rows)


def _score(value_mw: float, column_mw: pd.Series) -> str:
    """With the decimals that the column's lowest value needs."""
    lowest_mw = column_mw.min()
    decimals = 0 if lowest_mw >= 100 else 1 if lowest_mw >= 10 else 2
    return f"{value_mw:,.{decimals}f}"
