"""Read what the commitment needs besides the system."""

from scenario_dispatch.commitment.outlook import Outlook
from scenario_dispatch.common.files import save
from scenario_dispatch.readers.formats import open_system, open_wind
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    data, source = Data(snakemake.input, settings), open_system(**settings["system"])
    fleet = source.fleet(data.system.units, settings["renewable_series"])
    load, wind = source.day_ahead("load"), open_wind(source, **settings["wind"]).day_ahead()
    load, wind = (
        load and load.scaled(settings["load_scale"]),
        wind and wind.scaled(settings["scale"]),
    )
    save(
        snakemake.output.outlook, Outlook.of(data.system, data.wind, fleet, load, wind, data.solar)
    )
