"""Draw one day of the cheapest cell's balancing."""

from scenario_dispatch.analysis.balancing_day import cheapest_cell, hardest_day
from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.analysis.runs import index_runs, read_first_runs
from scenario_dispatch.figures.balancing import balancing_day
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.strategies.cells import needs_model_in_label
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import Windows
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(job: Job, window: WindowSettings, week: str, dpi: int) -> None:
    windows = Windows(job.input, window)
    assert windows.flexibility
    shown = windows.data.window(week, window)
    cell = cheapest_cell(read_table(job.input.summary))
    path = index_runs(job.input.runs)[week, cell]
    day = hardest_day(shown, read_first_runs({(week, cell): path}, len(shown.time))[cell])
    title = cell.label(needs_model_in_label([cell]))
    save_figure(balancing_day(day, windows.flexibility.batteries, title), job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
