"""Merging the runs into tables by day, run, bus and line."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from scenario_dispatch.analysis.frames import CELL_COLUMNS, cell_columns, read_table
from scenario_dispatch.common.progress import progress
from scenario_dispatch.dispatch.run import CO2
from scenario_dispatch.dispatch.totals import AVAILABLE_WIND, LOAD, MIP_GAP, STAND_IN, RunTotals
from scenario_dispatch.strategies.cells import PERFECT, Cell, point_of

RUN_COLUMNS = ["week", *CELL_COLUMNS, "replication"]
# The measures that every study has, in the order of their columns.
MEASURES = (
    "total_cost",
    "first_stage_cost",
    "second_stage_cost",
    "unserved_mwh",
    "loss_of_load_intervals",
    "regret",
    "value_of_stochastic_solution",
    "worst_interval_cost",
    "spill_mwh",
    "excess_mwh",
)
# The first four are measures only on the network, with a user's strategy, or with own schedules.
LAST_MEASURES = (
    "congested_hours",
    "scenarios_returned",
    MIP_GAP,
    STAND_IN,
    CO2,
    LOAD,
    AVAILABLE_WIND,
)
NOT_MEASURES = ("expected_second_stage_cost", "dispatch_mwh")
# How a measure combines over intervals, days and weeks, unless it is summed.
NOT_SUMMED = {"worst_interval_cost": "max", "scenarios_returned": "mean"}
BY_BUS = {"mean_price_per_mwh": "mean", "max_price_per_mwh": "max", "unserved_mwh": "sum"}
BY_LINE = {"congested_hours": "sum", "max_loading": "max"}

RunFiles = Mapping[tuple[str, Cell], Path]


def measures_of(frame: pd.DataFrame) -> dict[str, str]:
    """Name the table's measures, each with how it combines.

    They include the energies and costs that extensions and the commitment add to a run.
    """
    others = [name for name in frame if name not in (*MEASURES, *LAST_MEASURES, *NOT_MEASURES)]
    energies = [name for name in others if name.endswith("_mwh")]
    costs = [name for name in others if name.endswith("_cost")]
    names = [name for name in (*MEASURES, *energies, *costs, *LAST_MEASURES) if name in frame]
    return {name: NOT_SUMMED.get(name, "sum") for name in names}


def combined(days: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """Combine the measures of each group of days. One that no day has stays empty."""
    measures = measures_of(days)
    totals = days.groupby(by, sort=False, dropna=False).agg(measures)
    return totals.assign(**{name: np.nan for name in measures if days[name].isna().all()})


def index_runs(paths: Sequence[str]) -> RunFiles:
    """Index paths that end in `<week>/<cell>/<file>` by their week and cell."""
    return {(path.parts[-3], Cell.named(path.parts[-2])): path for path in map(Path, paths)}


def read_first_runs(files: RunFiles, intervals: int) -> dict[Cell, pd.DataFrame]:
    """Read each cell's first replication, indexed by time. The files are of one week."""
    runs = {}
    for (_, cell), path in files.items():
        rows = pd.read_csv(
            path, nrows=intervals, usecols=lambda name: not name.startswith("price_")
        )
        # The copy joins the columns, as in `read_table`.
        runs[cell] = rows.copy().set_index(pd.to_datetime(rows.time))
    return runs


def totals_in(files: RunFiles) -> Callable[[str, Cell], RunTotals]:
    return lambda week, cell: RunTotals.read(files[week, cell])


def weeks_in(files: RunFiles) -> list[str]:
    return sorted({week for week, _ in files})


def merge_days(files: RunFiles, cells: Sequence[Cell]) -> pd.DataFrame:
    """Make a row for each day of each run of `cells`."""
    points = {cell: point_of(cell) for cell in cells}
    return days_of_runs(totals_in(files), weeks_in(files), cells, points)


def perfect_days(files: RunFiles) -> pd.DataFrame:
    """Make a row for each day of perfect foresight, which runs even if no table lists it."""
    paths = [path for (_, cell), path in files.items() if cell == PERFECT]
    return pd.DataFrame([day for path in paths for day in RunTotals.read(path).days])


def days_of_runs(
    totals_of: Callable[[str, Cell], RunTotals],
    weeks: Sequence[str],
    cells: Sequence[Cell],
    points: Mapping[Cell, Cell],
) -> pd.DataFrame:
    """Like `merge_days`, for totals that need not be in files.

    Without `points`, the table has no value of the stochastic solution.
    """
    frames = []
    drawing: set[str] = set()
    for week in progress(weeks, "weeks merged"):
        totals = {cell: totals_of(week, cell) for cell in {*cells, PERFECT, *points.values()}}
        drawing |= {cell.name for cell in cells if totals[cell].has_drawn}
        frames.append(_days_of_week(totals, cells, points).assign(week=week))
    table = typed(pd.concat(frames))
    # A run that drew random numbers is one replication of many, whatever its strategy declares.
    is_unnumbered = table.cell.isin(drawing) & table.replication.isna()
    table["replication"] = table.replication.mask(is_unnumbered, 0)
    return table[[*RUN_COLUMNS, "day", *measures_of(table)]].round(6)


def _days_of_week(
    totals: Mapping[Cell, RunTotals], cells: Sequence[Cell], points: Mapping[Cell, Cell]
) -> pd.DataFrame:
    days = pd.DataFrame(
        [
            row | cell_columns(cell) | {"cell": cell.name}
            for cell in cells
            for row in totals[cell].days
        ]
    )
    if any(one.scenarios_returned is not None for one in totals.values()):
        sizes = {cell.name: totals[cell].scenarios_returned or cell.scenarios for cell in cells}
        days["scenarios_returned"] = days.cell.map(sizes).astype(float)

    def cost_of(baselines: Mapping[Cell, Cell]) -> list[float]:
        """For each row, what its cell's baseline cost on that day."""
        costs = {
            (cell.name, row["day"]): row["total_cost"]
            for cell in cells
            for row in totals[baselines[cell]].days
        }
        return [costs[row] for row in zip(days.cell, days.day, strict=True)]

    days["regret"] = days.total_cost - cost_of(dict.fromkeys(cells, PERFECT))
    if points:
        days["value_of_stochastic_solution"] = cost_of(points) - days.total_cost
    return days.astype({"replication": "Int64"})


def merge_runs(days: pd.DataFrame) -> pd.DataFrame:
    return combined(days, RUN_COLUMNS).round(6).reset_index()


def merge_places(
    files: RunFiles, cells: Sequence[Cell], place: str, combine: Mapping[str, str]
) -> pd.DataFrame:
    """For each cell and bus or line, `combine` the weeks, and then average the replications."""
    frames = []
    for cell in cells:
        weeks = pd.concat(read_table(path) for (_, own), path in files.items() if own == cell)
        runs = weeks.groupby([place, "replication"], sort=False, dropna=False).agg(combine)
        means = runs.groupby(place, sort=False).mean().round(6).reset_index()
        frames.append(means.assign(**cell_columns(cell)))
    return typed(pd.concat(frames))[[*CELL_COLUMNS, place, *combine]]


def typed(frame: pd.DataFrame) -> pd.DataFrame:
    """Give a cell's columns their types, also where a baseline leaves them empty."""
    return frame.astype({"scenarios": "Int64", "error_model": "str"}).reset_index(drop=True)
