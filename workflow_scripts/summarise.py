"""Summarise and compare the cells."""

from pathlib import Path

from scenario_dispatch.analysis.claims import judge_claims
from scenario_dispatch.analysis.cost_tables import write_cost_table
from scenario_dispatch.analysis.frames import read_table, write_table
from scenario_dispatch.analysis.gains import split_gains
from scenario_dispatch.analysis.regret_table import write_regret_table
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.common.files import join_csv
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, _):
    output, results = snakemake.output, Results(read_table(snakemake.input.days))
    join_csv(output.estimators, snakemake.input.estimators)
    write_table(output.summary, results.summary())
    write_table(output.comparisons, results.comparisons())
    write_table(output.gains, split_gains(results))
    write_table(output.claims, judge_claims(results, read_table(output.estimators)))
    summary = read_table(output.summary)
    for path in output.costs:
        write_cost_table(Path(path), summary)
    for path in output.regret:
        write_regret_table(Path(path), results)
