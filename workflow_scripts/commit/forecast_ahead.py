"""Run one error model through one window, a day ahead."""

from scenario_dispatch.common.records import load_named, save
from scenario_dispatch.data.forecast import Forecast
from scenario_dispatch.strategies.cells import model_named
from scenario_dispatch.workflow.forecast_ahead import forecast_ahead
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import load_data
from scenario_dispatch.workflow.settings.records import ModelSettings, WindowSettings


def main(job: Job, window: WindowSettings, model: ModelSettings, decided_at_hour: int) -> None:
    next_day, look_ahead = (
        load_named(path, Forecast) if path else {}
        for path in (job.input.next_day, job.input.look_ahead)
    )
    week = load_data(job.input).window(job.wildcards.week, window)
    name = model_named(job.wildcards.error_model)
    forecast = forecast_ahead(week, decided_at_hour, name, model, next_day, look_ahead)
    save(job.output.forecast, forecast)
    save(job.output.model, forecast.next_day)


if __name__ == "__main__":
    run(main, globals())
