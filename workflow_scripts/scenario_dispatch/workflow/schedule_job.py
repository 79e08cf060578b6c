"""Opening the inputs of a job that schedules one window."""

from scenario_dispatch.commitment.rolling import CommitTask
from scenario_dispatch.commitment.settings import DayAheadSettings
from scenario_dispatch.common.records import load
from scenario_dispatch.data.flexibility import Batteries, Flexibility
from scenario_dispatch.data.system import Costs, Fleet
from scenario_dispatch.workflow.job import Job
from scenario_dispatch.workflow.loading import load_data
from scenario_dispatch.workflow.settings.records import WindowSettings


def load_commit_task(
    job: Job, window: WindowSettings, costs: Costs, settings: DayAheadSettings
) -> CommitTask:
    batteries = Batteries.none()
    if job.input.flexibility:
        batteries = load(job.input.flexibility, Flexibility).batteries
    week = load_data(job.input).window(job.wildcards.week, window)
    return CommitTask(week, load(job.input.fleet, Fleet), batteries, costs, settings)
