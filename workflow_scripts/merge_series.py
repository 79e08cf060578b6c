"""Write the simulated intervals' series."""

from scenario_dispatch.common.files import write_csv
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    data = Data(snakemake.input, settings)
    rows: list[tuple[object, ...]] = []
    for week in settings["weeks"]:
        window = data.window(week)
        columns = {
            "load_mw": window.load_mw,
            "wind_mw": window.wind_mw,
            "forecast_mw": window.forecast_mw,
        }
        more = (
            {"load_forecast_mw": window.load_forecast_mw} if "load" in settings["uncertain"] else {}
        )
        if data.solar:
            more |= {"solar_mw": window.solar_mw, "solar_forecast_mw": window.solar_forecast_mw}
        first, last = ([mw.sum(axis=1) for mw in part.values()] for part in (columns, more))
        rows += zip(window.time_texts(), *first, [week] * len(window.time), *last, strict=True)
    write_csv(snakemake.output[0], ["time", *columns, "week", *more], rows)
