"""List every cell's days, and draw the regret, the fuels and one day under two forecasts."""

from pathlib import Path

from scenario_dispatch.analysis.energy import shown_cells
from scenario_dispatch.analysis.frames import cell_columns, read_table
from scenario_dispatch.analysis.schedule_day import contrasting_day
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.commitment.schedule import first_schedule, load_schedules
from scenario_dispatch.commitment.tables import day_records
from scenario_dispatch.common.files import write_records
from scenario_dispatch.figures import findings
from scenario_dispatch.figures.energy import displaced
from scenario_dispatch.figures.schedule_day import two_schedules
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import load_data
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(job: Job, window: WindowSettings, week: str, dpi: int) -> None:
    # Each path ends in `<cell>/<week>.npz`.
    paths = {(one.stem, Cell.named(one.parent.name)): one for one in map(Path, job.input.schedules)}
    days = [
        cell_columns(cell) | {"replication": number} | day
        for (_, cell), path in paths.items()
        for number, schedule in load_schedules(path).items()
        for day in day_records(schedule)
    ]
    write_records(job.output.days, days)

    shown = load_data(job.input).window(week, window)
    costs_by_day = read_table(job.input.days)
    day = contrasting_day(shown, costs_by_day, lambda cell: first_schedule(paths[week, cell]))
    save_figure(two_schedules(day), job.output.schedules, dpi)
    save_figure(findings.regret(read_table(job.input.summary)), job.output.regret, dpi)
    cells = shown_cells(Results(costs_by_day))
    save_figure(displaced(read_table(job.input.energy), cells), job.output.displaced, dpi)


if __name__ == "__main__":
    run(main, globals())
