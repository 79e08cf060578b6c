"""Solve one window's schedule."""

from scenario_dispatch.commitment.outlook import Outlook
from scenario_dispatch.commitment.solving import commit
from scenario_dispatch.common.files import load, save
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    system, outlook = load(snakemake.input.system, System), load(snakemake.input.outlook, Outlook)
    costs, week = Costs(**settings["costs"]), snakemake.wildcards.week
    save(snakemake.output.schedule, commit(system, outlook, costs, week, settings["days"]))
