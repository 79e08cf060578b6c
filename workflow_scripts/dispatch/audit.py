"""Compare the merit order's samples with the model's optimum."""

from itertools import groupby
from pathlib import Path

from scenario_dispatch.common.records import load
from scenario_dispatch.data.system import Costs
from scenario_dispatch.dispatch.solvers.audit import PlateLP
from scenario_dispatch.dispatch.solvers.merit_check import is_edited, warn_of_edit
from scenario_dispatch.dispatch.solvers.problem import Problem
from scenario_dispatch.dispatch.solvers.samples import StoredSamples
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import Windows
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(
    job: Job, window: WindowSettings, costs: Costs, first_week: str, aiming_strategies: list[str]
) -> None:
    windows = Windows(job.input, window)
    # A commitment changes the units' costs, in the same way in every window.
    first = windows.window(first_week)
    problem = Problem(first.system, costs, first.balancing)
    if is_edited(problem):
        warn_of_edit(aiming_strategies)
    lp = PlateLP(problem)
    # Each path ends in `<week>/<cell>/samples.npz`.
    for week, paths in groupby(map(Path, job.input.samples), key=lambda path: path.parts[-3]):
        audited = windows.window(week)
        for path in paths:
            lp.audit(audited, load(path, StoredSamples).samples(), f"{path.parent.name} {week}")


if __name__ == "__main__":
    run(main, globals())
