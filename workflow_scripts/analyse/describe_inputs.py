"""Write the tables of what goes into the dispatch."""

from scenario_dispatch.analysis import studied
from scenario_dispatch.analysis.inputs import COLUMNS, input_rows
from scenario_dispatch.analysis.reading import named_series
from scenario_dispatch.analysis.series import series_rows
from scenario_dispatch.common.files import join_csv, write_csv, write_records
from scenario_dispatch.common.records import load
from scenario_dispatch.strategies.quadrature.rule import Rule, rule_table
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import Windows, by_stem, load_forecasts
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(
    job: Job, window: WindowSettings, weeks: list[str], unused_files: list[tuple[str, str]]
) -> None:
    windows = Windows(job.input, window)
    data = windows.data
    rows = input_rows(data.system, data.wind, data.solar, windows.flexibility)
    rows += [[name, f"file left out: {reason}", None, None] for name, reason in unused_files]
    write_csv(job.output.inputs, COLUMNS, rows)

    series = [row for week in weeks for row in series_rows(data.window(week, window))]
    write_records(job.output.series, series)

    forecasts = load_forecasts(job.input.forecasts)
    named = named_series(data.system, data.wind, data.solar, forecasts, weeks, window.days)
    facts = studied.facts(data.system, data.wind, data.solar, windows.flexibility, series, named)
    write_csv(job.output.studied, studied.COLUMNS, facts)

    join_csv(job.output.fit, job.input.fits, header="month")
    # A file of nodes is named `<fit>-<N>`.
    rules = [
        (name.rpartition("-")[0], load(path, Rule))
        for name, path in by_stem(job.input.nodes).items()
    ]
    write_csv(job.output.nodes, *rule_table(rules))


if __name__ == "__main__":
    run(main, globals())
