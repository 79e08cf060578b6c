"""Running one cell's replications, and writing what each interval cost."""

import gzip
import logging
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from scenario_dispatch.dispatch.problem import Problem
from scenario_dispatch.dispatch.simulate import Run, simulate_problem
from scenario_dispatch.error_models.student import ErrorModel
from scenario_dispatch.progress import progress
from scenario_dispatch.storage import PathLike, atomic, csv_text, write_csv
from scenario_dispatch.strategies.base import Setup, build_strategy, stream
from scenario_dispatch.window import Window

log = logging.getLogger(__name__)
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


def run_cell(
    setup: Setup,
    error_model: ErrorModel | None,
    module: str,
    name: str,
    seed: int | None,
    replications: int | None,
) -> Iterator[tuple[int | None, Run]]:
    """Each run with its replication, from 0; None if the strategy is not random."""
    window = setup.window
    if error_model is None:
        plants = len(window.capacity_mw)
        error_model = ErrorModel(np.inf, np.zeros((1, plants)), np.zeros((1, plants, plants)))
    problem = Problem(window.system, setup.costs)
    numbers: Sequence[int | None] = range(replications) if replications else [None]
    for number in progress(numbers, name):
        label = name if number is None else f"{name}, replication {number}"
        strategy, rng = build_strategy(module, setup), stream(seed, name, number)
        run = simulate_problem(problem, window, error_model, strategy, rng, label)
        log.debug(f"{label}: ${run.total_cost:,.0f}")
        yield number, run


def write_cell(
    setup: Setup,
    runs: Iterator[tuple[int | None, Run]],
    intervals: PathLike,
    buses: PathLike,
    lines: PathLike,
) -> None:
    """Write each run as it ends, so that memory does not grow with the replications."""
    window, system = setup.window, setup.window.system
    more = (
        _WITH_RESERVES * (setup.costs.reserve is not None) + _WITH_COMMITMENT * window.is_committed
    )
    by_bus = [f"price_{name}" for name in system.buses.name] if system.is_network else []
    header = ["replication", "time", *_COLUMNS, "price_per_mwh", *more, *by_bus]
    bus_rows: list[Sequence[Any]] = []
    line_rows: list[Sequence[Any]] = []
    with atomic(intervals) as file, gzip.GzipFile("", "wb", 3, file, mtime=0) as text:
        text.write(csv_text(header, []).encode())
        for number, run in runs:
            text.writelines(_interval_lines(window, number, run, more))
            bus_rows += _bus_rows(window, number, run)
            line_rows += _line_rows(window, number, run)
    write_csv(
        buses,
        ["replication", "bus", "mean_price_per_mwh", "max_price_per_mwh", "unserved_mwh"],
        bus_rows,
    )
    write_csv(lines, ["replication", "line", "congested_hours", "max_loading"], line_rows)


def _interval_lines(
    window: Window, number: int | None, run: Run, more: Sequence[str]
) -> Iterator[bytes]:
    load_mw = window.load_mw + 1e-12
    mean_price = (run.price_per_mwh * load_mw).sum(axis=1) / load_mw.sum(axis=1)
    columns = [*(getattr(run, name) for name in _COLUMNS), mean_price.round(2)]
    columns += [getattr(run, name) for name in more]
    if window.system.is_network:
        columns.append(run.price_per_mwh.round(2))
    values = np.column_stack(columns).round(6) + 0.0  # adding 0 turns -0 into 0
    template = f"{'' if number is None else number},%s{',%.14g' * values.shape[1]}\n"
    times = window.time_texts()
    for start in range(0, len(values), 1000):
        rows = zip(times[start : start + 1000], values[start : start + 1000].tolist(), strict=True)
        yield "".join(template % (time, *row) for time, row in rows).encode()


def _bus_rows(window: Window, number: int | None, run: Run) -> list[Sequence[Any]]:
    prices = run.price_per_mwh.mean(axis=0).round(3), run.price_per_mwh.max(axis=0).round(3)
    unserved_mwh = (run.unserved_by_bus_mw.sum(axis=0) * window.hours).round(6)
    rows = zip(window.system.buses.name, *prices, unserved_mwh, strict=True)
    return [(number, *row) for row in rows]


def _line_rows(window: Window, number: int | None, run: Run) -> list[Sequence[Any]]:
    lines, flow_mw = window.system.lines, np.abs(run.flow_mw)
    hours = (flow_mw >= lines.rating_mw - AT_LIMIT_MW).sum(axis=0) * window.hours
    loading = (flow_mw.max(axis=0) / lines.rating_mw).round(4)
    return [(number, *row) for row in zip(lines.name, hours, loading, strict=True)]
