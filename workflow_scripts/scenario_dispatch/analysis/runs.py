"""Merging the runs into tables by day, run, bus and line."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from scenario_dispatch.analysis.frames import CELL_COLUMNS, cell_columns, read_table
from scenario_dispatch.common.progress import progress
from scenario_dispatch.strategies.cells import DETERMINISTIC, PERFECT, Cell

RUN_COLUMNS = ["week", *CELL_COLUMNS, "replication"]
# Each measure, and how it combines over intervals, days and weeks.
MEASURES = {
    "total_cost": "sum",
    "first_stage_cost": "sum",
    "second_stage_cost": "sum",
    "unserved_mwh": "sum",
    "loss_of_load_intervals": "sum",
    "regret": "sum",
    "value_of_stochastic_solution": "sum",
    "worst_interval_cost": "max",
    "spill_mwh": "sum",
    "excess_mwh": "sum",
    # Only with reserves:
    "reserve_mwh": "sum",
    "deployed_mwh": "sum",
    "reserve_cost": "sum",
    "deployment_cost": "sum",
    # Only with a commitment:
    "no_load_cost": "sum",
    "start_cost": "sum",
    # Only on the network:
    "congested_hours": "sum",
    # Only with a user's strategy, which may return another number than N:
    "scenarios_returned": "mean",
}
BY_BUS = {"mean_price_per_mwh": "mean", "max_price_per_mwh": "max", "unserved_mwh": "sum"}
BY_LINE = {"congested_hours": "sum", "max_loading": "max"}

RunFiles = Mapping[tuple[str, Cell], Path]


def measures_of(frame: pd.DataFrame) -> dict[str, str]:
    return {name: how for name, how in MEASURES.items() if name in frame}


def index_runs(paths: Sequence[str]) -> RunFiles:
    """By week and cell, from paths that end in `<week>/<cell>/<file>`."""
    return {(path.parts[-3], Cell.named(path.parts[-2])): path for path in map(Path, paths)}


def read_first_run(path: Path, intervals: int) -> pd.DataFrame:
    """A cell's first replication, by time."""
    rows = pd.read_csv(path, nrows=intervals, usecols=lambda name: not name.startswith("price_"))
    return rows.set_index(pd.to_datetime(rows.time))


def merge_days(files: RunFiles, cells: Sequence[Cell]) -> pd.DataFrame:
    """A row for each day of each run of `cells`."""
    frames, drawing = [], set()
    for week in progress(sorted({week for week, _ in files}), "weeks merged"):
        wanted = {*cells, PERFECT, DETERMINISTIC}
        totals = {cell: json.loads(files[week, cell].read_bytes()) for cell in wanted}
        days = {cell: one["days"] for cell, one in totals.items()}
        drawing |= {cell for cell in cells if totals[cell].get("has_drawn")}
        perfect, trusting = (
            {row["day"]: row["total_cost"] for row in days[c]} for c in (PERFECT, DETERMINISTIC)
        )
        own = pd.DataFrame([row | cell_columns(cell) for cell in cells for row in days[cell]])
        own["cell"] = [cell.name for cell in cells for _ in days[cell]]
        if any("scenarios_returned" in one for one in totals.values()):
            sizes = {c.name: totals[c].get("scenarios_returned", c.scenarios) for c in cells}
            own["scenarios_returned"] = own.cell.map(sizes).astype(float)
        own["regret"] = own.total_cost - own.day.map(perfect)
        own["value_of_stochastic_solution"] = own.day.map(trusting) - own.total_cost
        frames.append(own.astype({"replication": "Int64"}).assign(week=week))
    table = _typed(pd.concat(frames))
    # A run that drew random numbers is one replication of many, whatever its strategy declares.
    has_drawn = table.cell.isin([cell.name for cell in drawing])
    table["replication"] = table.replication.mask(has_drawn & table.replication.isna(), 0)
    return table[[*RUN_COLUMNS, "day", *measures_of(table)]].round(6)


def merge_runs(days: pd.DataFrame) -> pd.DataFrame:
    return (
        days.groupby(RUN_COLUMNS, sort=False, dropna=False)
        .agg(measures_of(days))
        .round(6)
        .reset_index()
    )


def merge_places(
    files: RunFiles, cells: Sequence[Cell], place: str, combine: Mapping[str, str]
) -> pd.DataFrame:
    """By cell and bus or line: `combine` over the weeks, then the mean over replications."""
    frames = []
    for cell in cells:
        weeks = pd.concat(read_table(path) for (_, own), path in files.items() if own == cell)
        runs = weeks.groupby([place, "replication"], sort=False, dropna=False).agg(combine)
        means = runs.groupby(place, sort=False).mean().round(6).reset_index()
        frames.append(means.assign(**cell_columns(cell)))
    return _typed(pd.concat(frames))[[*CELL_COLUMNS, place, *combine]]


def _typed(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.astype({"scenarios": "Int64", "error_model": "str"}).reset_index(drop=True)
