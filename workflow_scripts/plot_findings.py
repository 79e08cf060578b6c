"""Draw the comparison of strategies."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.figures.findings import estimators, regret, reliability
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    summary, dpi = read_table(snakemake.input.summary), settings["dpi"]
    save_figure(regret(summary), snakemake.output.regret, dpi)
    save_figure(reliability(summary), snakemake.output.reliability, dpi)
    save_figure(
        estimators(read_table(snakemake.input.estimators)), snakemake.output.estimators, dpi
    )
