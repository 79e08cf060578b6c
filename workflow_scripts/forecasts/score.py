"""Score one error model's forecasts, day by day."""

from scenario_dispatch.analysis.skill import daily_scores
from scenario_dispatch.common.files import write_records
from scenario_dispatch.data.system import Costs
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.strategies.cells import model_named
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import Windows
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(job: Job, window: WindowSettings, costs: Costs, weeks: list[str]) -> None:
    windows = Windows(job.input, window)
    name = model_named(job.wildcards.error_model)
    rows = []
    for week in weeks:
        scored = windows.window(week)
        days = daily_scores(Setup(scored, costs), windows.error_model(name, scored))
        rows += [{"error_model": name, "week": week} | day for day in days]
    write_records(job.output.days, rows)


if __name__ == "__main__":
    run(main, globals())
