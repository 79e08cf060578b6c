"""Read the wind."""

from scenario_dispatch.common.files import save, write_records
from scenario_dispatch.readers.formats import open_system, open_wind
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    source = open_wind(open_system(**settings["system"]), **settings["wind"])
    save(snakemake.output.wind, source.read().scaled(settings["scale"]))
    write_records(snakemake.output.sites, source.sites())
