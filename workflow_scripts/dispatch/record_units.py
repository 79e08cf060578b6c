"""Run one cell in one window again, and write each unit's output."""

from dataclasses import replace

from scenario_dispatch.data.system import Costs
from scenario_dispatch.dispatch.cell import run_cell
from scenario_dispatch.dispatch.on_schedules import run_schedules
from scenario_dispatch.dispatch.unit_files import unit_writer
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.strategies.settings import StrategySettings
from scenario_dispatch.workflow.cell_job import load_cell, load_schedules_task
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(
    job: Job,
    window: WindowSettings,
    costs: Costs,
    strategy: StrategySettings,
    replications: int | None,
    solver: str,
) -> None:
    cell = Cell.named(job.wildcards.cell)
    if job.input.own_schedules:
        schedules = load_schedules_task(job, window, costs, solver)
        with unit_writer(job.output.part, schedules.window, cell) as write:
            run_schedules(replace(schedules, keeps_units=True), write)
    else:
        task = load_cell(job, window, costs, strategy, replications, solver)
        with unit_writer(job.output.part, task.setup.window, cell) as write:
            run_cell(replace(task, keeps_units=True), write)


if __name__ == "__main__":
    run(main, globals())
