"""Read the system."""

from dataclasses import replace

from scenario_dispatch.readers.formats import open_system
from scenario_dispatch.readers.plausibility import check_load_size
from scenario_dispatch.storage import save
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    system = open_system(**settings["system"]).system(**settings["options"])
    system = replace(system, load=system.load.scaled(settings["load_scale"]))
    check_load_size(system)
    save(snakemake.output.system, system)
