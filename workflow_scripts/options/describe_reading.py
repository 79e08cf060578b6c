"""Say how each series was read, and draw its mean day."""

from scenario_dispatch.analysis.reading import COLUMNS, named_series, reading_rows
from scenario_dispatch.common.files import write_csv
from scenario_dispatch.figures.inputs import mean_days
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import load_data, load_forecasts


def main(job: Job, weeks: list[str], days: int, dpi: int) -> None:
    data = load_data(job.input)
    forecasts = load_forecasts(job.input.forecasts)
    series = named_series(data.system, data.wind, data.solar, forecasts, weeks, days)
    write_csv(job.output.table, COLUMNS, reading_rows(series))
    save_figure(mean_days(series), job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
