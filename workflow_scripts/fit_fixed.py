"""Fit one month's t."""

from scenario_dispatch.error_models.fixed import fit_fixed
from scenario_dispatch.error_models.quality import fit_quality
from scenario_dispatch.error_models.sample import month_errors_mw
from scenario_dispatch.series import Wind
from scenario_dispatch.storage import load, save, write_records
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    wind, month = load(snakemake.input.wind, Wind), snakemake.wildcards.month
    model = fit_fixed(wind, month, **settings)
    rows = fit_quality(month_errors_mw(wind, month).sum(axis=1), model)
    save(snakemake.output.model, model)
    write_records(snakemake.output.table, [{"month": month} | row for row in rows])
