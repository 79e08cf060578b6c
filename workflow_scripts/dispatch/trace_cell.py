"""Write out one cell's decisions at the traced times of one window."""

import json

from scenario_dispatch.common.files import write_text
from scenario_dispatch.data.system import Costs
from scenario_dispatch.dispatch.trace import trace
from scenario_dispatch.strategies.settings import StrategySettings
from scenario_dispatch.workflow.cell_job import load_cell
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(
    job: Job,
    window: WindowSettings,
    costs: Costs,
    strategy: StrategySettings,
    solver: str,
    times: list[str],
) -> None:
    replications = None if strategy.seed is None else 1
    task = load_cell(job, window, costs, strategy, replications, solver)
    write_text(job.output.trace, json.dumps(trace(task, times)))


if __name__ == "__main__":
    run(main, globals())
