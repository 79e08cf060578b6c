"""Solve one window's schedule."""

from scenario_dispatch.commitment.outlook import Outlook
from scenario_dispatch.commitment.solving import commit
from scenario_dispatch.common.records import load, save
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, costs: Costs, days: int) -> None:
    system = load(job.input.system, System)
    outlook = load(job.input.outlook, Outlook)
    save(job.output.schedule, commit(system, outlook, costs, job.wildcards.week, days))


if __name__ == "__main__":
    run(main, globals())
