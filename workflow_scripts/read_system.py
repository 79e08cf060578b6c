"""Read the system."""

from scenario_dispatch.common.files import save
from scenario_dispatch.readers.formats import open_system, study_system
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    save(snakemake.output.system, study_system(open_system(**settings["system"]), settings))
