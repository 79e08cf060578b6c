"""Score the error models on the windows."""

from scenario_dispatch.analysis.calibration import calibrate
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.storage import join_csv, load, write_records
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import load_wind

with job(globals()) as (snakemake, settings):
    wind = load_wind(snakemake.input, settings)
    windows = [wind.output.rows(week, settings["days"]) for week in settings["weeks"]]
    errors_mw = [wind.errors_mw(rows).sum(axis=1) for rows in windows]
    scores, histogram = [], []
    for name in ("fixed", "fixed_on_history", "conditional"):
        models = [load(path, ErrorModel) for path in snakemake.input[name]]
        rows, bins = calibrate(name.replace("_", " "), list(zip(models, errors_mw, strict=True)))
        scores += rows
        histogram += bins
    write_records(snakemake.output.scores, scores)
    write_records(snakemake.output.histogram, histogram)
    join_csv(snakemake.output.parameters, snakemake.input.parameters)
