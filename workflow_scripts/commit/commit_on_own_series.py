"""Make one window's shared schedule from the system's own day-ahead series."""

from scenario_dispatch.commitment.deciding import schedule_from_own_series
from scenario_dispatch.commitment.schedule import save_schedules
from scenario_dispatch.commitment.settings import DayAheadSettings
from scenario_dispatch.data.system import Costs
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.schedule_job import load_commit_task
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(job: Job, window: WindowSettings, costs: Costs, settings: DayAheadSettings) -> None:
    schedule = schedule_from_own_series(load_commit_task(job, window, costs, settings))
    save_schedules(job.output.schedules, {None: schedule})


if __name__ == "__main__":
    run(main, globals())
