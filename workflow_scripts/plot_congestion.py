"""Draw what scenarios save against the hours of congestion."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.figures.congestion import congestion
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    save_figure(
        congestion(read_table(snakemake.input.runs)), snakemake.output.figure, settings["dpi"]
    )
