"""List what was altered or looks odd in the metered data."""

from scenario_dispatch.analysis.data_quality import COLUMNS, quality_rows
from scenario_dispatch.common.files import write_csv
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import load_data


def main(job: Job, weeks: list[str], days: int, history_days: int, uncertain: list[str]) -> None:
    data = load_data(job.input)
    series = {"wind": data.wind.output, "load": data.system.load}
    if data.solar:
        series["solar"] = data.solar.plants.output
    write_csv(job.output.table, COLUMNS, quality_rows(series, weeks, days, history_days, uncertain))


if __name__ == "__main__":
    run(main, globals())
