"""Run one error model through one window."""

from importlib import import_module

from scenario_dispatch.common.files import load, save
from scenario_dispatch.data.series import Forecast
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    window, options = (
        Data(snakemake.input, settings).window(snakemake.wildcards.week),
        settings["options"],
    )
    if path := snakemake.input.get("forecast"):
        options["forecast"] = load(path, Forecast)
    make = import_module(f"scenario_dispatch.error_models.{settings['module']}").make
    save(snakemake.output.model, make(window, settings["key"], **options))
