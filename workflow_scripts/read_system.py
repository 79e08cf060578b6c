"""Read the system."""

from scenario_dispatch.readers.formats import read_system
from scenario_dispatch.storage import save
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    save(snakemake.output[0], read_system(**settings))
