"""Draw the map of sites."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.figures.maps import sites
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    save_figure(
        sites(read_table(snakemake.input.sites[0])), snakemake.output.figure, settings["dpi"]
    )
