"""Read the solar."""

from scenario_dispatch.common.files import save
from scenario_dispatch.data.profiles import Solar
from scenario_dispatch.readers.formats import open_system, open_wind
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    system = open_system(**settings["system"])
    plants = open_wind(system, **settings["solar"]).read().scaled(settings["scale"])
    save(snakemake.output.solar, Solar(plants, system.plants("solar").bus))
