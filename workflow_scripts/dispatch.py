"""Run one cell in one window."""

import json

from scenario_dispatch.common.files import save, write_text
from scenario_dispatch.dispatch.run_files import write_runs
from scenario_dispatch.workflow.cell_job import load_cell
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    runs, output = load_cell(snakemake, settings), snakemake.output
    each = runs.each(settings["module"], settings["seed"], settings["replications"])
    days = write_runs(runs.setup, each, output.intervals, output.buses, output.lines)
    save(output.samples, runs.samples)
    totals = {"solvers": runs.simulator.solvers, "days": days, **runs.conduct}
    write_text(output.totals, json.dumps(totals))
