"""Read a file of forecasts."""

from scenario_dispatch.common.files import save
from scenario_dispatch.readers.metered.forecast import read_forecast_of
from scenario_dispatch.strategies.cells import model_named
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    data, name = Data(snakemake.input, settings), model_named(snakemake.wildcards.error_model)
    forecast = read_forecast_of(name, data.system, data.wind, data.solar, settings)
    save(snakemake.output.forecast, forecast)
