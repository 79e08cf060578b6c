"""Score the error models on the windows."""

import numpy as np

from scenario_dispatch.analysis.calibration import calibrate
from scenario_dispatch.common.files import join_csv, load, write_records
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import load_observed

with job(globals()) as (snakemake, settings):
    wind = load_observed(snakemake.input, settings)
    windows = [wind.output.rows(week, settings["days"]) for week in settings["weeks"]]
    is_idle = wind.is_night & (wind.quantities == ["solar"])
    errors_mw = [np.where(is_idle[r], np.nan, wind.errors_mw(r).sum(axis=1)) for r in windows]
    scores, histogram = [], []
    for name in ("fixed", "fixed_on_history", "conditional"):
        paths = zip(snakemake.input[name], windows, strict=True)
        models = [load(path, ErrorModel).through(wind.is_night[rows]) for path, rows in paths]
        rows, bins = calibrate(name.replace("_", " "), list(zip(models, errors_mw, strict=True)))
        scores += rows
        histogram += bins
    write_records(snakemake.output.scores, scores)
    write_records(snakemake.output.histogram, histogram)
    join_csv(snakemake.output.parameters, snakemake.input.parameters)
