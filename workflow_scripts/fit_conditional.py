"""Fit one window's conditional t."""

from scenario_dispatch.common.files import save, write_records
from scenario_dispatch.error_models.conditional import fit_on_history
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import load_observed

with job(globals()) as (snakemake, settings):
    week = snakemake.wildcards.week
    options = (settings[name] for name in ("days", "history_days", "per_plant"))
    fit = fit_on_history(load_observed(snakemake.input, settings), week, *options)
    save(snakemake.output.model, fit.model)
    save(snakemake.output.fixed_on_history, fit.fixed)
    write_records(snakemake.output.table, [{"week": week} | fit.parameters])
