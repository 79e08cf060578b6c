"""Check the error models' quantiles on the windows."""

from scenario_dispatch.analysis.calibration import calibrate, with_errors
from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.common.files import join_csv, write_records
from scenario_dispatch.common.records import load
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.figures import findings
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.strategies.cells import fit_name
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import by_stem, load_observed
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(job: Job, window: WindowSettings, weeks: list[str], dpi: int) -> None:
    observed = load_observed(job.input, window.uncertain, window.lead_intervals)
    fixed = by_stem(job.input.fixed)
    paths_by_model = {
        "fixed": [fixed[fit_name("fixed", week)] for week in weeks],
        "fixed on history": job.input.fixed_on_history,
        "conditional": job.input.conditional,
    }
    scores, histogram = [], []
    for name, paths in paths_by_model.items():
        models = {week: load(path, ErrorModel) for week, path in zip(weeks, paths, strict=True)}
        own_scores, own_histogram = calibrate(name, with_errors(observed, models, window.days))
        scores += own_scores
        histogram += own_histogram
    write_records(job.output.scores, scores)
    write_records(job.output.histogram, histogram)
    join_csv(job.output.parameters, job.input.parameters)
    save_figure(findings.calibration(read_table(job.output.histogram)), job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
