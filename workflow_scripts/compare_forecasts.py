"""Put each error model's skill beside its value."""

from scenario_dispatch.analysis.forecast_value import skill_and_value
from scenario_dispatch.analysis.frames import read_table, write_table
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.common.files import join_csv
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, _):
    join_csv(snakemake.output.days, snakemake.input.scores)
    results, scores = Results(read_table(snakemake.input.days)), read_table(snakemake.output.days)
    write_table(snakemake.output.skill, skill_and_value(results, scores))
