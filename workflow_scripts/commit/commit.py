"""Make one cell's schedules of one window."""

import json

from scenario_dispatch.commitment.deciding import CellChoice, schedules_of
from scenario_dispatch.commitment.schedule import save_schedules
from scenario_dispatch.commitment.settings import DayAheadSettings
from scenario_dispatch.commitment.tables import HOUR_COLUMNS, replication_rows
from scenario_dispatch.common.files import write_gzipped_csv, write_text
from scenario_dispatch.common.records import load
from scenario_dispatch.data.system import Costs
from scenario_dispatch.error_models.ahead import ForecastAhead
from scenario_dispatch.strategies.base import streams_of
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.strategies.settings import StrategySettings
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.schedule_job import load_commit_task
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(
    job: Job,
    window: WindowSettings,
    costs: Costs,
    settings: DayAheadSettings,
    strategy: StrategySettings,
    replications: int | None,
) -> None:
    task, cell = load_commit_task(job, window, costs, settings), Cell.named(job.wildcards.cell)
    forecast = load(job.input.forecast, ForecastAhead) if job.input.forecast else None
    streams = streams_of(f"{cell.name} {job.wildcards.week}", strategy.seed, replications)
    schedules, conduct = schedules_of(task, CellChoice(cell, forecast, strategy.options, streams))

    save_schedules(job.output.schedules, schedules)
    rows = replication_rows(schedules, task.window.system.units.name)
    write_gzipped_csv(job.output.table, ["replication", *HOUR_COLUMNS], rows)
    seen = {"scenarios_returned": conduct.scenarios_returned, "has_drawn": conduct.has_drawn}
    write_text(job.output.conduct, json.dumps(seen))


if __name__ == "__main__":
    run(main, globals())
