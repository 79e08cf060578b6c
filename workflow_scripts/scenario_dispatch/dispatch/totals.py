"""A cell's totals by day, which the tables are made from."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.common.files import PathLike, write_text
from scenario_dispatch.data.window import Window, load_shares
from scenario_dispatch.dispatch.run import CO2, SETTLED_PRICE, Replication, Run

SOLVER_NOISE_MW = 1e-4
AT_LIMIT_MW = 1e-3
MIP_GAP = "mip_gap_dollars"  # a column of a run on its own schedule. It is no cost
STAND_IN = "stand_in_hours"  # a measure of its days: the look-ahead that the forecast did not reach
LOAD, AVAILABLE_WIND = "load_mwh", "available_wind_mwh"  # of a day. All cells have the same
PAPERS_COLUMNS = (
    "first_stage_cost",
    "second_stage_cost",
    "expected_second_stage_cost",
    "dispatch_mw",
    "unserved_mw",
    "spill_mw",
    "excess_mw",
)


@dataclass(frozen=True)
class RunTotals:
    days: list[dict[str, Any]]  # a row for each day of each replication
    energy: list[dict[str, Any]]  # a row for each fuel of each replication
    solvers: list[str]
    # Only a user's strategy is watched for these two.
    scenarios_returned: float | None  # the mean over all intervals
    has_drawn: bool  # whether it used its random numbers

    def write(self, path: PathLike) -> None:
        write_text(path, json.dumps(vars(self)))

    @classmethod
    def read(cls, path: PathLike) -> "RunTotals":
        return cls(**json.loads(Path(path).read_bytes()))


def day_records(window: Window, replication: Replication) -> list[dict[str, Any]]:
    columns = interval_columns(window, replication.run)
    by_day = {name: values.reshape(window.days, -1) for name, values in columns.items()}
    totals: dict[str, Any] = {}
    for name, values in by_day.items():
        if name.endswith("_cost") or name == MIP_GAP:
            totals[name] = values.sum(axis=1)
        elif name.endswith("_mw"):
            totals[f"{name}h"] = (values * window.hours).sum(axis=1)
    second_stage_cost = by_day["second_stage_cost"]
    totals["total_cost"] = (by_day["first_stage_cost"] + second_stage_cost).sum(axis=1)
    totals["loss_of_load_intervals"] = (by_day["unserved_mw"] > SOLVER_NOISE_MW).sum(axis=1)
    totals["worst_interval_cost"] = second_stage_cost.max(axis=1)
    totals["day"] = np.datetime_as_string(window.first_day + np.arange(window.days))
    totals[CO2] = rounded(replication.run.co2_tonnes).reshape(window.days, -1).sum(axis=1)
    for name, values_mw in ((LOAD, window.load_mw), (AVAILABLE_WIND, window.wind_mw)):
        totals[name] = values_mw.reshape(window.days, -1).sum(axis=1) * window.hours
    if window.system.is_network:
        is_congested = is_at_limit(window, replication.run).any(axis=1).reshape(window.days, -1)
        totals["congested_hours"] = is_congested.sum(axis=1) * window.hours
    return [
        {"replication": replication.number}
        | {name: values[day].item() for name, values in totals.items()}
        for day in range(window.days)
    ]


def energy_records(replication: Replication) -> list[dict[str, Any]]:
    return [{"replication": replication.number} | vars(row) for row in replication.run.energy]


def interval_columns(window: Window, run: Run) -> dict[str, Floats]:
    """The run as it is stored, so that the totals are those of the stored intervals."""
    mean_price = (run.price_per_mwh * load_shares(window.load_mw)).sum(axis=1)
    columns = {name: getattr(run, name) for name in PAPERS_COLUMNS}
    columns["price_per_mwh"] = mean_price.round(2)
    columns |= {**run.extra_columns, **run.last_columns}
    columns[SETTLED_PRICE] = columns[SETTLED_PRICE].round(2)
    return {name: rounded(values) for name, values in columns.items()}


def rounded(values: Floats) -> Floats:
    return values.round(6) + 0.0  # adding 0 turns -0 into 0


def is_at_limit(window: Window, run: Run) -> Bools:
    return np.abs(run.flow_mw) >= window.system.lines.rating_mw - AT_LIMIT_MW
