"""Draw the PIT histograms."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.figures.findings import calibration
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    save_figure(
        calibration(read_table(snakemake.input.histogram)), snakemake.output.figure, settings["dpi"]
    )
