"""Read an error model's forecasts or covariates, as they are known at the day-ahead decision."""

from scenario_dispatch.common.records import save_named
from scenario_dispatch.readers.forecasts.reading import ForecastFile
from scenario_dispatch.readers.settings import ForecastSettings
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import load_data


def main(job: Job, files: dict[str, ForecastSettings], decided_at_hour: int) -> None:
    data = load_data(job.input)
    next_day, look_ahead = {}, {}
    for name, settings in files.items():
        file = ForecastFile(data.actual(settings.of), settings)
        next_day[name], look_ahead[name] = file.a_day_ahead(decided_at_hour)
    save_named(job.output.next_day, next_day)
    save_named(job.output.look_ahead, look_ahead)


if __name__ == "__main__":
    run(main, globals())
