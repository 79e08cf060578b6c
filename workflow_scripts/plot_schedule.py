"""Draw one window's scheduled generation by fuel."""

from scenario_dispatch.commitment.schedule import Schedule
from scenario_dispatch.common.files import load
from scenario_dispatch.figures.schedule import generation
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    figure = generation(load(snakemake.input.schedule, Schedule), settings["with_solar"])
    save_figure(figure, snakemake.output.figure, settings["dpi"])
