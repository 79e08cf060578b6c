"""Writing what each interval of a cell's runs cost, and totalling it by day, bus and line."""

import gzip
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import orjson

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.common.files import PathLike, atomic, csv_text, write_csv
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.strategies.base import Setup

SOLVER_NOISE_MW = 1e-4
AT_LIMIT_MW = 1e-3
_COLUMNS = (
    "first_stage_cost",
    "second_stage_cost",
    "expected_second_stage_cost",
    "dispatch_mw",
    "unserved_mw",
    "spill_mw",
    "excess_mw",
)
_WITH_RESERVES = ("reserve_mw", "deployed_mw", "reserve_cost", "deployment_cost")
_WITH_COMMITMENT = ("no_load_cost", "start_cost")


def write_runs(
    setup: Setup,
    runs: Iterator[tuple[int | None, Run]],
    intervals: PathLike,
    buses: PathLike,
    lines: PathLike,
) -> list[dict[str, Any]]:
    """Write each run as it ends, and return a record for each of its days."""
    window, system = setup.window, setup.window.system
    more = (
        _WITH_RESERVES * (setup.costs.reserve is not None) + _WITH_COMMITMENT * window.is_committed
    )
    by_bus = [f"price_{name}" for name in system.buses.name] if system.is_network else []
    names, times = [*_COLUMNS, "price_per_mwh", *more], [t.encode() for t in window.time_texts()]
    bus_rows: list[Sequence[Any]] = []
    line_rows: list[Sequence[Any]] = []
    days: list[dict[str, Any]] = []
    with atomic(intervals) as file, gzip.GzipFile("", "wb", 1, file, mtime=0) as text:
        text.write(csv_text(["replication", "time", *names, *by_bus], []).encode())
        for number, run in runs:
            values = _values(window, run, more)
            text.write(_csv_lines(number, times, values))
            days += _day_records(window, number, dict(zip(names, values.T, strict=False)), run)
            bus_rows += _bus_rows(window, number, run)
            line_rows += _line_rows(window, number, run)
    write_csv(
        buses,
        ["replication", "bus", "mean_price_per_mwh", "max_price_per_mwh", "unserved_mwh"],
        bus_rows,
    )
    write_csv(lines, ["replication", "line", "congested_hours", "max_loading"], line_rows)
    return days


def _values(window: Window, run: Run, more: Sequence[str]) -> Floats:
    load_mw = window.load_mw + 1e-12
    mean_price = (run.price_per_mwh * load_mw).sum(axis=1) / load_mw.sum(axis=1)
    columns = [*(getattr(run, name) for name in _COLUMNS), mean_price.round(2)]
    columns += [getattr(run, name) for name in more]
    if window.system.is_network:
        columns.append(run.price_per_mwh.round(2))
    return np.asarray(np.column_stack(columns).round(6) + 0.0)  # adding 0 turns -0 into 0


def _csv_lines(number: int | None, times: Sequence[bytes], values: Floats) -> bytes:
    """By way of JSON, because orjson prints numbers ten times as fast as Python does."""
    text = orjson.dumps(np.ascontiguousarray(values), option=orjson.OPT_SERIALIZE_NUMPY)
    rows = text.replace(b".0,", b",").replace(b".0]", b"]")[2:-2].split(b"],[")
    start = b"," if number is None else b"%d," % number
    return start + (b"\n" + start).join(map(b",".join, zip(times, rows, strict=True))) + b"\n"


def _day_records(
    window: Window, number: int | None, columns: dict[str, Floats], run: Run
) -> list[dict[str, Any]]:
    by_day = {name: values.reshape(window.days, -1) for name, values in columns.items()}
    second_stage = by_day["second_stage_cost"]
    summed = {name: values for name, values in by_day.items() if name.endswith("_cost")}
    summed |= {f"{name}h": v * window.hours for name, v in by_day.items() if name.endswith("_mw")}
    totals = {name: values.sum(axis=1) for name, values in summed.items()} | {
        "total_cost": (by_day["first_stage_cost"] + second_stage).sum(axis=1),
        "loss_of_load_intervals": (by_day["unserved_mw"] > SOLVER_NOISE_MW).sum(axis=1),
        "worst_interval_cost": second_stage.max(axis=1),
        "day": np.datetime_as_string(window.time[:: second_stage.shape[1]], "D"),
    }
    if window.system.is_network:
        is_congested = _at_limit(window, run).any(axis=1).reshape(window.days, -1)
        totals["congested_hours"] = is_congested.sum(axis=1) * window.hours
    rows = zip(*(values.tolist() for values in totals.values()), strict=True)
    return [{"replication": number, **dict(zip(totals, row, strict=True))} for row in rows]


def _at_limit(window: Window, run: Run) -> Bools:
    return np.abs(run.flow_mw) >= window.system.lines.rating_mw - AT_LIMIT_MW


def _bus_rows(window: Window, number: int | None, run: Run) -> list[Sequence[Any]]:
    prices = run.price_per_mwh.mean(axis=0).round(3), run.price_per_mwh.max(axis=0).round(3)
    unserved_mwh = (run.unserved_by_bus_mw.sum(axis=0) * window.hours).round(6)
    rows = zip(window.system.buses.name, *prices, unserved_mwh, strict=True)
    return [(number, *row) for row in rows]


def _line_rows(window: Window, number: int | None, run: Run) -> list[Sequence[Any]]:
    lines, flow_mw = window.system.lines, np.abs(run.flow_mw)
    hours = _at_limit(window, run).sum(axis=0) * window.hours
    loading = (flow_mw.max(axis=0) / lines.rating_mw).round(4)
    return [(number, *row) for row in zip(lines.name, hours, loading, strict=True)]
