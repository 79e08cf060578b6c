"""Run one cell in one window."""

from scenario_dispatch.common.records import save
from scenario_dispatch.data.system import Costs
from scenario_dispatch.dispatch.cell import run_cell
from scenario_dispatch.dispatch.run_files import run_writer
from scenario_dispatch.dispatch.solvers.samples import StoredSamples
from scenario_dispatch.strategies.settings import StrategySettings
from scenario_dispatch.workflow.cell_job import load_cell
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
    task = load_cell(job, window, costs, strategy, replications, solver)
    output = job.output
    with run_writer(task.setup.window, output.intervals, output.buses, output.lines) as write:
        totals, simulator = run_cell(task, write)
    totals.write(output.totals)
    save(output.samples, StoredSamples.of(simulator.samples))


if __name__ == "__main__":
    run(main, globals())
