"""Writing a cell's runs: every interval, and the totals by day, bus and line."""

import gzip
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import orjson

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.common.files import PathLike, atomic, csv_text, write_csv
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.replications import Replication
from scenario_dispatch.dispatch.run import Run

SOLVER_NOISE_MW = 1e-4
AT_LIMIT_MW = 1e-3
PAPERS_COLUMNS = (
    "first_stage_cost",
    "second_stage_cost",
    "expected_second_stage_cost",
    "dispatch_mw",
    "unserved_mw",
    "spill_mw",
    "excess_mw",
)
BUS_COLUMNS = ["replication", "bus", "mean_price_per_mwh", "max_price_per_mwh", "unserved_mwh"]
LINE_COLUMNS = ["replication", "line", "congested_hours", "max_loading"]


def write_runs(
    window: Window,
    replications: Iterable[Replication],
    intervals: PathLike,
    buses: PathLike,
    lines: PathLike,
) -> list[dict[str, Any]]:
    """Write each run as it ends, and return a JSON record for each day of each run."""
    times = [time.encode() for time in window.time_texts()]
    bus_rows: list[Sequence[Any]] = []
    line_rows: list[Sequence[Any]] = []
    days: list[dict[str, Any]] = []
    with (
        atomic(intervals) as file,
        gzip.GzipFile(filename="", mode="wb", compresslevel=1, fileobj=file, mtime=0) as text,
    ):
        for i, replication in enumerate(replications):
            columns = _columns(window, replication.run)
            prices = _prices_by_bus(window, replication.run)
            if i == 0:
                text.write(csv_text(["replication", "time", *columns, *prices], []).encode())
            values = np.column_stack([*columns.values(), *prices.values()])
            text.write(_csv_lines(replication.number, times, values))
            days += _day_records(window, replication, columns)
            bus_rows += _bus_rows(window, replication)
            line_rows += _line_rows(window, replication)
    write_csv(buses, BUS_COLUMNS, bus_rows)
    write_csv(lines, LINE_COLUMNS, line_rows)
    return days


def day_records(window: Window, replication: Replication) -> list[dict[str, Any]]:
    """The records that `write_runs` returns for one run, without any file."""
    return _day_records(window, replication, _columns(window, replication.run))


def _columns(window: Window, run: Run) -> dict[str, Floats]:
    load_mw = window.load_mw + 1e-12
    mean_price = (run.price_per_mwh * load_mw).sum(axis=1) / load_mw.sum(axis=1)
    columns = {name: getattr(run, name) for name in PAPERS_COLUMNS}
    columns["price_per_mwh"] = mean_price.round(2)
    columns.update(run.extra_columns)
    return {name: _rounded(values) for name, values in columns.items()}


def _prices_by_bus(window: Window, run: Run) -> dict[str, Floats]:
    if not window.system.is_network:
        return {}
    names = [f"price_{bus}" for bus in window.system.buses.name]
    return dict(zip(names, _rounded(run.price_per_mwh.round(2)).T, strict=True))


def _rounded(values: Floats) -> Floats:
    return values.round(6) + 0.0  # adding 0 turns -0 into 0


def _csv_lines(number: int | None, times: Sequence[bytes], values: Floats) -> bytes:
    """Format the numbers as JSON first, because orjson is ten times as fast as Python at that."""
    text = orjson.dumps(np.ascontiguousarray(values), option=orjson.OPT_SERIALIZE_NUMPY)
    text = text.replace(b".0,", b",").replace(b".0]", b"]")
    rows = text.removeprefix(b"[[").removesuffix(b"]]").split(b"],[")
    replication = b"" if number is None else b"%d" % number
    lines = (
        b"%s,%s,%s\n" % (replication, time, row) for time, row in zip(times, rows, strict=True)
    )
    return b"".join(lines)


def _day_records(
    window: Window, replication: Replication, columns: dict[str, Floats]
) -> list[dict[str, Any]]:
    by_day = {name: values.reshape(window.days, -1) for name, values in columns.items()}
    totals: dict[str, Any] = {}
    for name, values in by_day.items():
        if name.endswith("_cost"):
            totals[name] = values.sum(axis=1)
        elif name.endswith("_mw"):
            totals[f"{name}h"] = (values * window.hours).sum(axis=1)
    second_stage_cost = by_day["second_stage_cost"]
    totals["total_cost"] = (by_day["first_stage_cost"] + second_stage_cost).sum(axis=1)
    totals["loss_of_load_intervals"] = (by_day["unserved_mw"] > SOLVER_NOISE_MW).sum(axis=1)
    totals["worst_interval_cost"] = second_stage_cost.max(axis=1)
    totals["day"] = np.datetime_as_string(window.first_day + np.arange(window.days))
    if window.system.is_network:
        is_congested = _is_at_limit(window, replication.run).any(axis=1).reshape(window.days, -1)
        totals["congested_hours"] = is_congested.sum(axis=1) * window.hours
    return [
        {"replication": replication.number}
        | {name: values[day].item() for name, values in totals.items()}
        for day in range(window.days)
    ]


def _is_at_limit(window: Window, run: Run) -> Bools:
    return np.abs(run.flow_mw) >= window.system.lines.rating_mw - AT_LIMIT_MW


def _bus_rows(window: Window, replication: Replication) -> list[Sequence[Any]]:
    run = replication.run
    mean_price = run.price_per_mwh.mean(axis=0).round(3)
    max_price = run.price_per_mwh.max(axis=0).round(3)
    unserved_mwh = (run.unserved_by_bus_mw.sum(axis=0) * window.hours).round(6)
    rows = zip(window.system.buses.name, mean_price, max_price, unserved_mwh, strict=True)
    return [(replication.number, *row) for row in rows]


def _line_rows(window: Window, replication: Replication) -> list[Sequence[Any]]:
    lines, run = window.system.lines, replication.run
    hours = _is_at_limit(window, run).sum(axis=0) * window.hours
    loading = (np.abs(run.flow_mw).max(axis=0) / lines.rating_mw).round(4)
    return [(replication.number, *row) for row in zip(lines.name, hours, loading, strict=True)]
