"""Write the schedules as tables, and draw one window's generation by fuel."""

from scenario_dispatch.commitment.outlook import Outlook
from scenario_dispatch.commitment.schedule import DAY_COLUMNS, HOUR_COLUMNS, Schedule
from scenario_dispatch.common.files import write_csv
from scenario_dispatch.common.records import load
from scenario_dispatch.data.system import System
from scenario_dispatch.figures.schedule import generation
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import by_stem


def main(job: Job, week: str, with_solar: bool, dpi: int) -> None:
    names = load(job.input.system, System).units.name
    outlook = load(job.input.outlook, Outlook)
    schedules = {name: load(path, Schedule) for name, path in by_stem(job.input.schedules).items()}
    hours = (row for schedule in schedules.values() for row in schedule.hour_rows(names))
    write_csv(job.output.hours, HOUR_COLUMNS, hours)
    seen = [outlook.load_seen, outlook.wind_seen]
    days = (row + seen for schedule in schedules.values() for row in schedule.day_rows())
    write_csv(job.output.days, DAY_COLUMNS, days)
    save_figure(generation(schedules[week], with_solar), job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
