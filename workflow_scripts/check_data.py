"""List what was altered or looks odd in the metered data."""

from scenario_dispatch.analysis.data_quality import COLUMNS, quality_rows
from scenario_dispatch.common.files import write_csv
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    data = Data(snakemake.input, settings)
    series = {"wind": data.wind.output, "load": data.system.load}
    series |= {"solar": data.solar.plants.output} if data.solar else {}
    rows = quality_rows(series, **settings)
    write_csv(snakemake.output[0], COLUMNS, rows)
