"""Gather the fits and the quadrature rules."""

from scenario_dispatch.common.files import join_csv, load, write_csv
from scenario_dispatch.strategies.quadrature.rule import Rule, rule_table
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import by_stem

with job(globals()) as (snakemake, _):
    join_csv(snakemake.output.fit, snakemake.input.fits)
    paths = by_stem(snakemake.input.nodes).items()
    rules = [(name.rpartition("-")[0], load(path, Rule)) for name, path in paths]
    write_csv(snakemake.output.nodes, *rule_table(rules))
