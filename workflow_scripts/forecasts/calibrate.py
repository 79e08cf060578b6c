"""Check the error models' quantiles on the windows, and draw them through one day."""

from scenario_dispatch.analysis.calibration import FIXED_ON_HISTORY, calibrate, with_errors
from scenario_dispatch.analysis.fans import fans_of_one_day
from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.common.files import write_records
from scenario_dispatch.common.records import load
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.figures import calibration
from scenario_dispatch.figures.fans import fan_charts
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import Windows
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(
    job: Job,
    window: WindowSettings,
    weeks: list[str],
    shown_week: str,
    error_models: list[str],
    calibrated: list[str],
    dpi: int,
) -> None:
    output = job.output
    windows = Windows(job.input, window)
    shown = windows.window(shown_week)
    paths = {name: [windows.model_path(name, week) for week in weeks] for name in calibrated}
    if job.input.fixed_on_history:
        paths = {"fixed": paths["fixed"], FIXED_ON_HISTORY: job.input.fixed_on_history} | paths

    scores, histogram = [], []
    for name, own_paths in paths.items():
        models = {week: load(path, ErrorModel) for week, path in zip(weeks, own_paths, strict=True)}
        own_scores, own_histogram = calibrate(
            name, with_errors(shown.observed, models, window.days)
        )
        scores += own_scores
        histogram += own_histogram
    write_records(output.scores, scores)
    write_records(output.histogram, histogram)

    tables = read_table(output.scores), read_table(output.histogram)
    save_figure(calibration.pit(tables[1], error_models), output.pit, dpi)
    save_figure(calibration.coverage(*tables, error_models), output.coverage, dpi)
    fans = fans_of_one_day(shown, {name: windows.error_model(name, shown) for name in error_models})
    save_figure(fan_charts(fans), output.fans, dpi)


if __name__ == "__main__":
    run(main, globals())
