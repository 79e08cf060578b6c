"""Optimise one set of quadrature nodes."""

from scenario_dispatch.error_models.student import ErrorModel
from scenario_dispatch.quadrature.nodes import optimise_rule
from scenario_dispatch.storage import load, save
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    errors = load(snakemake.input.model, ErrorModel).at(0)
    rule = optimise_rule(errors.df, errors.dimension, int(snakemake.wildcards.size), **settings)
    save(snakemake.output[0], rule)
