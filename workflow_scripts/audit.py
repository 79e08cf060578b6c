"""Hold the merit order to the model."""

from pathlib import Path

from scenario_dispatch.common.files import load
from scenario_dispatch.data.system import Costs
from scenario_dispatch.dispatch.solvers.audit import PlateLP
from scenario_dispatch.dispatch.solvers.merit import Samples
from scenario_dispatch.dispatch.solvers.merit_check import check_model, warn_if_aiming
from scenario_dispatch.dispatch.solvers.problem import Problem
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    data = Data(snakemake.input, settings)
    # A commitment changes the units' costs, in the same way in every window.
    problem = Problem(data.window(settings["week"]).system, Costs(**settings["costs"]))
    warn_if_aiming(check_model(problem), settings["aiming"])
    lp = PlateLP(problem)
    for path in map(Path, snakemake.input.samples):
        week, cell = path.parts[-3:-1]
        lp.audit(data.window(week), load(path, Samples), f"{cell} {week}")
