"""See whether the model is the one that the merit order solves."""

import json

from scenario_dispatch.common.files import write_text
from scenario_dispatch.common.records import load
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.dispatch.solvers.merit_check import is_edited
from scenario_dispatch.dispatch.solvers.problem import Problem
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, costs: Costs) -> None:
    problem = Problem(load(job.input.system, System), costs)
    write_text(job.output.check, json.dumps({"is_edited": is_edited(problem)}))


if __name__ == "__main__":
    run(main, globals())
