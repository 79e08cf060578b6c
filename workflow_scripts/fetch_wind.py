"""Download the wind's files, and note where they lie."""

from scenario_dispatch.common.files import write_text
from scenario_dispatch.readers.formats import open_system, open_wind
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    files = open_wind(open_system(**settings["system"]), **settings["wind"]).fetch()
    write_text(snakemake.output[0], "".join(f"{file}\n" for file in files))
