"""Run one cell in one window."""

import json

from scenario_dispatch.cells import Cell
from scenario_dispatch.dispatch.replications import CellRuns
from scenario_dispatch.dispatch.run_files import write_runs
from scenario_dispatch.dispatch.solvers.merit import ModelCheck
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.storage import load, save, write_text
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    week, cell, output = snakemake.wildcards.week, snakemake.wildcards.cell, snakemake.output
    setup = Data(snakemake.input, settings).setup(week, Cell.named(cell), settings["options"])
    model = next((load(path, ErrorModel) for path in snakemake.input.models), None)
    check = next((load(path, ModelCheck) for path in snakemake.input.check), None)
    runs = CellRuns(setup, model, f"{cell} {week}", settings["solver"], check)
    each = runs.each(settings["module"], settings["seed"], settings["replications"])
    days = write_runs(setup, each, output.intervals, output.buses, output.lines)
    save(output.samples, runs.samples)
    write_text(output.totals, json.dumps({"solvers": runs.simulator.solvers, "days": days}))
