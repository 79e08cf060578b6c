"""Fit one window's conditional t."""

from scenario_dispatch.error_models.conditional import fit_on_history
from scenario_dispatch.series import Wind
from scenario_dispatch.storage import load, save, write_records
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    week = snakemake.wildcards.week
    fit = fit_on_history(load(snakemake.input.wind, Wind), week, **settings)
    save(snakemake.output.model, fit.model)
    save(snakemake.output.fixed_on_history, fit.fixed)
    write_records(snakemake.output.table, [{"week": week} | fit.parameters])
