"""Writing a cell's runs: every interval, and the totals by bus and by line."""

import gzip
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.files import PathLike, atomic, csv_text, write_csv
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.run import Replication, Run
from scenario_dispatch.dispatch.totals import interval_columns, is_at_limit, rounded

BUS_COLUMNS = ["replication", "bus", "mean_price_per_mwh", "max_price_per_mwh", "unserved_mwh"]
LINE_COLUMNS = ["replication", "line", "congested_hours", "max_loading"]


@contextmanager
def run_writer(
    window: Window, intervals: PathLike, buses: PathLike, lines: PathLike
) -> Iterator[Callable[[Replication], None]]:
    """Give a function that writes one run, so that the runs need not all be in memory."""
    times = window.time_texts()
    bus_rows: list[Sequence[Any]] = []
    line_rows: list[Sequence[Any]] = []
    with (
        atomic(intervals) as file,
        gzip.GzipFile(filename="", mode="wb", compresslevel=1, fileobj=file, mtime=0) as text,
    ):

        def write(replication: Replication) -> None:
            columns = interval_columns(window, replication.run) | _prices(window, replication.run)
            if not text.tell():
                text.write(csv_text(["replication", "time", *columns], []).encode())
            number = "" if replication.number is None else replication.number
            row = f"{number},%s" + ",%.15g" * len(columns) + "\n"
            table = np.column_stack(list(columns.values()))
            rows = (row % (time, *one.tolist()) for time, one in zip(times, table, strict=True))
            text.write("".join(rows).encode())  # at once, because each write to gzip is slow
            bus_rows.extend(_bus_rows(window, replication))
            line_rows.extend(_line_rows(window, replication))

        yield write
    write_csv(buses, BUS_COLUMNS, bus_rows)
    write_csv(lines, LINE_COLUMNS, line_rows)


def _prices(window: Window, run: Run) -> dict[str, Floats]:
    """A column for each bus. With one bus, that would repeat `price_per_mwh`."""
    names = [f"price_{bus}" for bus in window.system.buses.name]
    prices = dict(zip(names, rounded(run.price_per_mwh.round(2)).T, strict=True))
    return prices if len(prices) > 1 else {}


def _bus_rows(window: Window, replication: Replication) -> list[Sequence[Any]]:
    run = replication.run
    mean_price = run.price_per_mwh.mean(axis=0).round(3)
    max_price = run.price_per_mwh.max(axis=0).round(3)
    unserved_mwh = (run.unserved_by_bus_mw.sum(axis=0) * window.hours).round(6)
    rows = zip(window.system.buses.name, mean_price, max_price, unserved_mwh, strict=True)
    return [(replication.number, *row) for row in rows]


def _line_rows(window: Window, replication: Replication) -> list[Sequence[Any]]:
    lines, run = window.system.lines, replication.run
    hours = is_at_limit(window, run).sum(axis=0) * window.hours
    loading = (np.abs(run.flow_mw).max(axis=0) / lines.rating_mw).round(4)
    return [(replication.number, *row) for row in zip(lines.name, hours, loading, strict=True)]
