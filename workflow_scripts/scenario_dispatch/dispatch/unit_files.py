"""Writing each unit's output.

Each run of a cell writes a compressed part without a header. Such parts make one file when they
are put end to end, so they need not be unpacked to be joined.
"""

import gzip
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from scenario_dispatch.common.files import PathLike, atomic, csv_text
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.run import Replication
from scenario_dispatch.strategies.cells import Cell

RUN_COLUMNS = ["week", "error_model", "strategy", "scenarios", "replication", "time"]
DECIMALS = 3


@contextmanager
def unit_writer(
    path: PathLike, window: Window, cell: Cell
) -> Iterator[Callable[[Replication], None]]:
    """Give a function that writes one run."""
    times = window.time_texts()
    with (
        atomic(path) as file,
        gzip.GzipFile(filename="", mode="wb", compresslevel=6, fileobj=file, mtime=0) as text,
    ):

        def write(replication: Replication) -> None:
            run = window.first_day, cell.error_model, cell.strategy, cell.scenarios
            start = csv_text([*run, replication.number], []).rstrip("\n")
            output_mw = np.column_stack(list(replication.run.unit_mw.values())).round(DECIMALS)
            row = ",%.10g" * output_mw.shape[1] + "\n"
            for time, values_mw in zip(times, output_mw + 0.0, strict=True):
                text.write(f"{start},{time}{row % tuple(values_mw)}".encode())

        yield write


def join_parts(path: PathLike, parts: Sequence[PathLike], units: Sequence[str]) -> None:
    header = csv_text([*RUN_COLUMNS, *(f"{unit}_mw" for unit in units)], [])
    with atomic(path) as file:
        file.write(gzip.compress(header.encode(), mtime=0))
        for part in parts:
            with Path(part).open("rb") as rows:
                shutil.copyfileobj(rows, file)
