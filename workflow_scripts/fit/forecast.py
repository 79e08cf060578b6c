"""Run one error model through one window."""

from importlib import import_module

from scenario_dispatch.common.records import load_named, save
from scenario_dispatch.data.forecast import ITSELF, Forecast
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import Windows
from scenario_dispatch.workflow.settings.records import ModelSettings, WindowSettings


def main(job: Job, window: WindowSettings, model: ModelSettings) -> None:
    options = dict(model.options)
    if job.input.forecast:
        files = load_named(job.input.forecast, Forecast)
        options |= {"forecast": files[ITSELF]} if ITSELF in files else {"covariates": files}
    make = import_module(f"scenario_dispatch.error_models.{model.module}").make
    week = Windows(job.input, window).window(job.wildcards.week)
    save(job.output.model, make(week, model.key, **options))


if __name__ == "__main__":
    run(main, globals())
