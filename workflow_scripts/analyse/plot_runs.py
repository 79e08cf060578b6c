"""Draw single runs through time."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.analysis.runs import index_runs, read_first_runs
from scenario_dispatch.figures import runs
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, dpi: int) -> None:
    series = read_table(job.input.series)
    intervals = len(series) // series.week.nunique()
    shown = read_first_runs(index_runs(job.input.shown_runs), intervals)
    save_figure(runs.cost_series(shown), job.output.cost_series, dpi)

    week, fall = runs.steepest_fall(series)
    in_that_week = {
        key: path for key, path in index_runs(job.input.ramp_runs).items() if key[0] == week
    }
    save_figure(
        runs.worst_ramp(fall, read_first_runs(in_that_week, intervals)), job.output.worst_ramp, dpi
    )


if __name__ == "__main__":
    run(main, globals())
