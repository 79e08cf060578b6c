"""Say how each series was read, and draw its mean day."""

from scenario_dispatch.analysis.reading import COLUMNS, named_series, reading_rows
from scenario_dispatch.common.files import load, write_csv
from scenario_dispatch.data.series import Forecast
from scenario_dispatch.figures.inputs import mean_days
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.strategies.cells import model_named
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data, by_stem

with job(globals()) as (snakemake, settings):
    data, paths = Data(snakemake.input, settings), by_stem(snakemake.input.forecasts)
    forecasts = {model_named(name): load(path, Forecast) for name, path in paths.items()}
    series = named_series(data.system, data.wind, data.solar, forecasts)
    write_csv(snakemake.output.table, COLUMNS, reading_rows(series))
    save_figure(mean_days(series), snakemake.output.figure, settings["dpi"])
