"""Fit one month's t."""

from scenario_dispatch.common.files import save, write_records
from scenario_dispatch.error_models.fixed import fit_fixed
from scenario_dispatch.error_models.quality import fit_quality
from scenario_dispatch.error_models.sample import month_errors_mw
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import load_observed

with job(globals()) as (snakemake, settings):
    wind, month = load_observed(snakemake.input, settings), snakemake.wildcards.month
    model = fit_fixed(wind, month, per_plant=settings["per_plant"])
    rows = fit_quality(month_errors_mw(wind, month).sum(axis=1), model)
    save(snakemake.output.model, model)
    write_records(snakemake.output.table, [{"month": month} | row for row in rows])
