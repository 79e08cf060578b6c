"""Put the wind's sites among the tables."""

from scenario_dispatch.common.files import join_csv
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, _):
    join_csv(snakemake.output[0], [snakemake.input.sites])
