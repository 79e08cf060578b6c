"""Say what was read."""

from scenario_dispatch.analysis.inputs import COLUMNS, input_rows
from scenario_dispatch.common.files import write_csv
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    data = Data(snakemake.input, settings)
    unused = [[name, f"file left out: {why}", None, None] for name, why in settings["unused"]]
    write_csv(snakemake.output[0], COLUMNS, input_rows(data.system, data.wind, data.solar) + unused)
