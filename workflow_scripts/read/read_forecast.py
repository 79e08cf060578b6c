"""Read a file of forecasts."""

from scenario_dispatch.common.records import save
from scenario_dispatch.readers.metered.forecast import read_forecast_of
from scenario_dispatch.readers.settings import ForecastSettings
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import load_data


def main(job: Job, file: ForecastSettings) -> None:
    data = load_data(job.input)
    save(job.output.forecast, read_forecast_of(data.system, data.wind, data.solar, file))


if __name__ == "__main__":
    run(main, globals())
