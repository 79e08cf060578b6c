"""Say what was read."""

from scenario_dispatch.analysis.inputs import COLUMNS, input_rows
from scenario_dispatch.storage import write_csv
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    data = Data(snakemake.input, settings)
    write_csv(snakemake.output[0], COLUMNS, input_rows(data.system, data.wind, data.solar))
