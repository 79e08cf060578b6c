"""Draw single runs through time."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.analysis.runs import index_runs, read_first_run
from scenario_dispatch.figures.runs import cost_series, steepest_fall, worst_ramp
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    series = read_table(snakemake.input.series)
    intervals, shown = len(series) // series.week.nunique(), index_runs(snakemake.input.shown)
    runs = {cell: read_first_run(path, intervals) for (_, cell), path in shown.items()}
    save_figure(cost_series(runs), snakemake.output.cost_series, settings["dpi"])

    (week, fall), ramp = steepest_fall(series), index_runs(snakemake.input.ramp)
    runs = {cell: read_first_run(path, intervals) for (w, cell), path in ramp.items() if w == week}
    save_figure(worst_ramp(fall, runs), snakemake.output.worst_ramp, settings["dpi"])
