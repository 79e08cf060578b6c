"""Write the shared schedules as tables, and draw one window's generation by fuel."""

from scenario_dispatch.commitment.schedule import first_schedule
from scenario_dispatch.commitment.tables import HOUR_COLUMNS, day_records, hour_rows
from scenario_dispatch.common.files import write_csv, write_records
from scenario_dispatch.common.records import load
from scenario_dispatch.data.system import System
from scenario_dispatch.figures.schedule import generation
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import by_stem


def main(job: Job, week: str, with_solar: bool, dpi: int) -> None:
    names = load(job.input.system, System).units.name
    schedules = {name: first_schedule(path) for name, path in by_stem(job.input.schedules).items()}
    hours = (row for schedule in schedules.values() for row in hour_rows(schedule, names))
    write_csv(job.output.hours, HOUR_COLUMNS, hours)
    write_records(job.output.days, [day for one in schedules.values() for day in day_records(one)])
    save_figure(generation(schedules[week], with_solar), job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
