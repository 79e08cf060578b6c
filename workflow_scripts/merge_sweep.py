"""Stack the variants' summaries."""

import pandas as pd

from scenario_dispatch.analysis.frames import read_table, write_table
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    tables = dict(zip(settings["names"], map(read_table, snakemake.input.summaries), strict=True))
    write_table(snakemake.output[0], pd.concat(tables, names=["variant"]).reset_index(0))
