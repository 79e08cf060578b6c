"""Draw single runs through time."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.analysis.runs import index_runs, read_intervals
from scenario_dispatch.figures.runs import cost_series, first_replication, steepest_fall, worst_ramp
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    shown = index_runs(snakemake.input.shown).items()
    runs = {cell: first_replication(read_intervals(path)) for (_, cell), path in shown}
    save_figure(cost_series(runs), snakemake.output.cost_series, settings["dpi"])

    week, series = steepest_fall(read_table(snakemake.input.series))
    ramp = index_runs(snakemake.input.ramp).items()
    runs = {cell: first_replication(read_intervals(path)) for (w, cell), path in ramp if w == week}
    save_figure(worst_ramp(series, runs), snakemake.output.worst_ramp, settings["dpi"])
