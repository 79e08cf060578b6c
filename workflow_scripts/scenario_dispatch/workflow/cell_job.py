"""Opening the inputs of a job that dispatches one cell in one window."""

import json
from dataclasses import replace
from pathlib import Path

from scenario_dispatch.commitment.schedule import load_schedules
from scenario_dispatch.data.system import Costs
from scenario_dispatch.dispatch.cell import CellTask
from scenario_dispatch.dispatch.on_schedules import SchedulesTask
from scenario_dispatch.dispatch.totals import RunTotals
from scenario_dispatch.strategies.base import streams_of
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


def load_schedules_task(
    job: Job, window: WindowSettings, costs: Costs, solver: str
) -> SchedulesTask:
    week, windows = job.wildcards.week, Windows(job.input, window)
    return SchedulesTask(
        name=f"{job.wildcards.cell} {week}",
        window=windows.data.window(week, window),
        flexibility=windows.flexibility,
        costs=costs,
        schedules=load_schedules(job.input.own_schedules),
        solver=solver,
    )


def with_conduct(totals: RunTotals, job: Job) -> RunTotals:
    """Add what a user's strategy was seen to do while its schedules were made."""
    return replace(totals, **json.loads(Path(job.input.conduct).read_bytes()))
