"""Write the simulated intervals' series."""

from scenario_dispatch.storage import write_csv
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    data = Data(snakemake.input, settings)
    rows = []
    for week in settings["weeks"]:
        window = data.window(week)
        totals_mw = [mw.sum(axis=1) for mw in (window.load_mw, window.wind_mw, window.forecast_mw)]
        rows += [(*row, week) for row in zip(window.time_texts(), *totals_mw, strict=True)]
    write_csv(snakemake.output[0], ["time", "load_mw", "wind_mw", "forecast_mw", "week"], rows)
