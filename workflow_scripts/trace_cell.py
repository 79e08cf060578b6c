"""Write out one cell's decisions at the traced times of one window."""

import json

from scenario_dispatch.common.files import write_text
from scenario_dispatch.dispatch.trace import trace
from scenario_dispatch.workflow.cell_job import load_cell
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    runs = load_cell(snakemake, settings)
    records = trace(runs, settings["module"], settings["seed"], settings["times"])
    write_text(snakemake.output.trace, json.dumps(records))
