"""Read a file of forecasts."""

from scenario_dispatch.cells import model_named
from scenario_dispatch.readers.metered.forecast import read_forecast
from scenario_dispatch.storage import save
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    key = f"own_error_models.{model_named(snakemake.wildcards.error_model)}"
    data = Data(snakemake.input, settings)
    plants = data.solar.plants if data.solar and settings["of"] == "solar" else data.wind
    truth = data.system.load if settings["of"] == "load" else plants.output
    forecast = read_forecast(key, truth, plants.capacity_mw.sum(), **settings)
    save(snakemake.output.forecast, forecast)
