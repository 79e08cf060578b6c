"""Run one cell in one window."""

from scenario_dispatch.common.records import save
from scenario_dispatch.data.system import Costs
from scenario_dispatch.dispatch.run_files import write_runs
from scenario_dispatch.dispatch.solvers.samples import StoredSamples
from scenario_dispatch.dispatch.totals import RunTotals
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
    runs = load_cell(job, window, costs, strategy, solver)
    days = write_runs(
        runs.setup.window,
        runs.replications(replications),
        intervals=job.output.intervals,
        buses=job.output.buses,
        lines=job.output.lines,
    )
    totals = RunTotals(
        days=days,
        solvers=sorted(runs.simulator.methods),
        scenarios_returned=runs.conduct.scenarios_returned,
        has_drawn=runs.conduct.has_drawn,
    )
    totals.write(job.output.totals)
    save(job.output.samples, StoredSamples.of(runs.simulator.samples))


if __name__ == "__main__":
    run(main, globals())
