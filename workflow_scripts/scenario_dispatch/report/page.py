"""Filling the report's template."""

import base64
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from scenario_dispatch.analysis import claims, cost_tables, uncertainty, wording
from scenario_dispatch.analysis.energy import shown_cells
from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.analysis.risk import MIN_RISK_DAYS
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.common.words import counted, duration_text
from scenario_dispatch.report.answer import answer, compares_strategies
from scenario_dispatch.report.forecast_answer import forecast_answer, is_clearly_dearer
from scenario_dispatch.strategies.cells import PERFECT, Cell, needs_model_in_label

# The tables that the templates use, if the study has them.
TABLES = (
    "batteries",
    "battery_equivalents",
    "buses",
    "calibration",
    "claims",
    "commitment",
    "data_quality",
    "days",
    "energy",
    "estimators",
    "fit",
    "gains",
    "inputs",
    "leads",
    "lines",
    "reading",
    "regret_split",
    "risk",
    "sites",
    "skill",
    "studied",
    "summary",
    "sweep",
)
OF_THE_DISPATCH = ("estimators", "fit", "gains")  # `decision: commitment` has no use for these


def render(
    files: Mapping[str, Path], when: str, warnings: Sequence[str], terms: Sequence[str]
) -> str:
    """`files` holds the study's tables, PNG figures and provenance, by file name.

    `when` is from `decided_when`.
    """
    provenance = json.loads(files["provenance.json"].read_text(encoding="utf-8"))
    results = Results(read_table(files["days.csv"]))
    names = [name for name in TABLES if not (results.has_own_schedules and name in OF_THE_DISPATCH)]
    tables = {name: read_table(files[f"{name}.csv"]) for name in names if f"{name}.csv" in files}
    with_model = needs_model_in_label(results.cells)

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "number": wording.number,
        "dollars": wording.dollars,
        "counted": counted,
        "minutes": lambda minutes: duration_text(60 * minutes),
        "label": lambda name: Cell.named(name).label(
            with_model or needs_model_in_label([Cell.named(name)])
        ),
        "strategy": lambda name: Cell.named(name).label(),
        "percent": wording.percent,
        "rate": wording.rate,
        "rows": lambda frame: list(frame.itertuples()),
    }
    return environment.get_template("page.html").render(
        answer=answer(results),
        forecast_answer=forecast_answer(results, when, tables.get("leads")),
        compares_strategies=compares_strategies(results),
        has_several_sizes=len(provenance["config"]["scenarios"]) > 1,
        has_random_cells=tables["days"].replication.notna().any(),
        has_balancing="balancing.png" in files,
        timing=_timing(tables.get("reading")),
        when=when,
        warnings=warnings,
        price_terms=terms,
        results=results,
        tables=tables,
        figures={path.stem: _embedded(path) for path in files.values() if path.suffix == ".png"},
        costs=[_beside_paper(tables["summary"], measure) for measure in cost_tables.TITLES],
        network=_network_rows(tables) if "lines" in tables else [],
        provenance=provenance,
        config=provenance["config"],
        config_text=files["config.yaml"].read_text(encoding="utf-8"),
        not_run=claims.NOT_RUN,
        is_clearly_dearer=is_clearly_dearer,
        span=wording.span,
        shown_cells=[
            cell.name for cell in (*shown_cells(results), PERFECT) if cell in results.cells
        ],
        least_days=uncertainty.MIN_DAYS,
        trusted_days=uncertainty.TRUSTED_DAYS,
        least_risk_days=MIN_RISK_DAYS,
        least_replications=uncertainty.MIN_REPLICATIONS,
    )


def _embedded(path: Path) -> str:
    return f"data:image/png;base64,{base64.b64encode(path.read_bytes()).decode()}"


def _timing(reading: pd.DataFrame | None) -> dict[str, str]:
    """For each forecast or covariate from a file, what is known of when it was issued."""
    if reading is None:
        return {}
    archives = set(reading.series[reading["item"] == "issues"])
    return {
        row.series: "takes the newest issue that was published by each decision"
        if row.series in archives
        else f"has no column of issue times. When it was issued: {row.value}"
        for row in reading[reading["item"] == "issued"].itertuples()
    }


def _beside_paper(summary: pd.DataFrame, measure: str) -> dict[str, Any]:
    return {
        "title": cost_tables.TITLES[measure],
        "ours": cost_tables.cost_table(summary, measure),
        "paper": cost_tables.published_table(measure),
    }


def _network_rows(tables: Mapping[str, pd.DataFrame]) -> list[dict[str, Any]]:
    rows = []
    for cell, lines in tables["lines"].groupby("cell", sort=False):
        buses = tables["buses"][tables["buses"].cell == cell]
        line = lines.loc[lines.congested_hours.idxmax()]
        bus = buses.loc[buses.unserved_mwh.idxmax()]
        prices = buses.mean_price_per_mwh
        rows.append(
            {"cell": cell, "line": line, "bus": bus, "prices": (prices.min(), prices.max())}
        )
    return rows
