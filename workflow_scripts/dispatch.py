"""Run one cell in one window."""

from scenario_dispatch.dispatch.cell import run_cell, write_cell
from scenario_dispatch.error_models.student import ErrorModel
from scenario_dispatch.storage import load
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data, by_stem

with job(globals()) as (snakemake, settings):
    week, cell = snakemake.wildcards.week, snakemake.wildcards.cell
    fit, path = next(iter(by_stem(snakemake.input.models).items()), (None, None))
    data = Data(snakemake.input, settings)
    setup = data.setup(week, fit, settings["scenarios"], settings["options"])
    model = load(path, ErrorModel) if path else None
    runs = run_cell(
        setup,
        model,
        settings["module"],
        f"{cell} {week}",
        settings["seed"],
        settings["replications"],
    )
    write_cell(setup, runs, **dict(snakemake.output.items()))
