"""Draw each forecast's skill against its regret."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.figures.skill import skill
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    save_figure(skill(read_table(snakemake.input.skill)), snakemake.output.figure, settings["dpi"])
