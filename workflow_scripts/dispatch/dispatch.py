"""Run one cell in one window."""

from scenario_dispatch.common.records import save
from scenario_dispatch.data.system import Costs
from scenario_dispatch.dispatch.cell import run_cell
from scenario_dispatch.dispatch.on_schedules import run_schedules
from scenario_dispatch.dispatch.run_files import run_writer
from scenario_dispatch.dispatch.solvers.samples import StoredSamples
from scenario_dispatch.strategies.settings import StrategySettings
from scenario_dispatch.workflow.cell_job import load_cell, load_schedules_task, with_conduct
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
    output = job.output
    files = output.intervals, output.buses, output.lines
    samples = []  # for the audit. A run on its own schedule audits itself
    if job.input.own_schedules:
        schedules = load_schedules_task(job, window, costs, solver)
        with run_writer(schedules.window, *files) as write:
            totals = with_conduct(run_schedules(schedules, write), job)
    else:
        task = load_cell(job, window, costs, strategy, replications, solver)
        with run_writer(task.setup.window, *files) as write:
            totals, simulator = run_cell(task, write)
        samples = simulator.samples
    totals.write(output.totals)
    save(output.samples, StoredSamples.of(samples))


if __name__ == "__main__":
    run(main, globals())
