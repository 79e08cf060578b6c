"""See whether the model is the one that the merit order solves."""

from scenario_dispatch.common.files import load, save
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.dispatch.solvers.merit_check import check_model
from scenario_dispatch.dispatch.solvers.problem import Problem
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    problem = Problem(load(snakemake.input.system, System), Costs(**settings["costs"]))
    save(snakemake.output.check, check_model(problem))
