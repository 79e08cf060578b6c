"""Write the traced decisions as tables, and draw them."""

from scenario_dispatch.analysis.frames import write_table
from scenario_dispatch.analysis.runs import index_runs
from scenario_dispatch.analysis.traces import merge_traces
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.figures.trace import decisions
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    tables = merge_traces(index_runs(snakemake.input.traces))
    write_table(snakemake.output.scenarios, tables["scenarios"])
    write_table(snakemake.output.units, tables["units"])
    save_figure(decisions(**tables), snakemake.output.figure, settings["dpi"])
