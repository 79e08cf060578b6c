"""Place one strategy's nodes, for one fit and N."""

from scenario_dispatch.common.files import load, save
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.by_name import rule_for
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    errors, size = load(snakemake.input.model, ErrorModel).at(0), int(snakemake.wildcards.size)
    save(
        snakemake.output[0],
        rule_for(df=errors.df, dimension=errors.dimension, size=size, **settings),
    )
