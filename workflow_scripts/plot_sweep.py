"""Draw each variant's regret."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.figures.findings import sweep
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    save_figure(
        sweep(read_table(snakemake.input.sweep[0])), snakemake.output.figure, settings["dpi"]
    )
