"""Total the runs."""

from scenario_dispatch.analysis.frames import write_table
from scenario_dispatch.analysis.runs import index_runs, merge_days, merge_runs
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    cells = [Cell.named(name) for name in settings["cells"]]
    days = merge_days(index_runs(snakemake.input.runs), cells)
    write_table(snakemake.output.days, days)
    write_table(snakemake.output.runs, merge_runs(days))
