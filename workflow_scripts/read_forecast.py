"""Read a file of forecasts."""

from scenario_dispatch.cells import model_named
from scenario_dispatch.readers.metered.forecast import read_forecast
from scenario_dispatch.series import Wind
from scenario_dispatch.storage import load, save
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    key = f"own_error_models.{model_named(snakemake.wildcards.error_model)}"
    wind = load(snakemake.input.wind, Wind)
    forecast = read_forecast(key, wind.output, wind.capacity_mw.sum(), **settings)
    save(snakemake.output.forecast, forecast)
