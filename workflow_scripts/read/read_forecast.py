"""Read an error model's forecasts or covariates, as they are known at the study's lead."""

from scenario_dispatch.common.records import save_named
from scenario_dispatch.readers.forecasts.reading import ForecastFile
from scenario_dispatch.readers.settings import ForecastSettings
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import load_data


def main(job: Job, files: dict[str, ForecastSettings], lead_intervals: int) -> None:
    data = load_data(job.input)
    forecasts = {
        name: ForecastFile(data.actual(settings.of), settings).at_lead(lead_intervals)
        for name, settings in files.items()
    }
    save_named(job.output.forecast, forecasts)


if __name__ == "__main__":
    run(main, globals())
