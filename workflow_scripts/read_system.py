"""Read the system."""

from scenario_dispatch.readers.formats import open_system
from scenario_dispatch.readers.plausibility import with_scaled_load
from scenario_dispatch.storage import save
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    system = open_system(**settings["system"]).system(**settings["options"])
    save(snakemake.output.system, with_scaled_load(system, settings["load_scale"]))
