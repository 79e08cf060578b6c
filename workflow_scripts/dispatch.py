"""Run one cell in one window."""

from scenario_dispatch.cells import Cell
from scenario_dispatch.dispatch.cell import run_cell, write_cell
from scenario_dispatch.error_models.student import ErrorModel
from scenario_dispatch.storage import load
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    week, cell = snakemake.wildcards.week, snakemake.wildcards.cell
    setup = Data(snakemake.input, settings).setup(week, Cell.named(cell), settings["options"])
    model = next((load(path, ErrorModel) for path in snakemake.input.models), None)
    runs = run_cell(
        setup,
        model,
        settings["module"],
        f"{cell} {week}",
        settings["seed"],
        settings["replications"],
    )
    write_cell(setup, runs, **dict(snakemake.output.items()))
