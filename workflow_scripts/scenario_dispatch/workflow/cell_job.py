"""Opening the inputs of a job that dispatches one cell in one window."""

import json
from pathlib import Path

from scenario_dispatch.data.system import Costs
from scenario_dispatch.dispatch.cell import CellTask, streams_of
from scenario_dispatch.strategies.cells import PERFECT, Cell
from scenario_dispatch.strategies.settings import StrategySettings
from scenario_dispatch.workflow.job import Job
from scenario_dispatch.workflow.loading import Windows
from scenario_dispatch.workflow.settings.records import WindowSettings


def load_cell(
    job: Job,
    window: WindowSettings,
    costs: Costs,
    strategy: StrategySettings,
    replications: int | None,
    solver: str,
) -> CellTask:
    week = job.wildcards.week
    cell = Cell.named(job.wildcards.cell)
    windows = Windows(job.input, window)
    setup = windows.setup(windows.window(week), costs, cell, strategy)
    model = windows.error_model(cell.error_model, setup.window) if cell.error_model else None
    is_edited = None
    if job.input.check:
        is_edited = json.loads(Path(job.input.check).read_bytes())["is_edited"]
    name = f"{cell.name} {week}"
    streams = streams_of(name, strategy.seed, replications)
    return CellTask(
        name, setup, strategy.module, model, streams, cell == PERFECT, solver, is_edited
    )
