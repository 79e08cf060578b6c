"""Measure one strategy's estimator at each N."""

from scenario_dispatch.analysis.estimators import make_case, measure, spread_intervals
from scenario_dispatch.common.files import write_records
from scenario_dispatch.strategies.base import build_strategy, stream
from scenario_dispatch.strategies.cells import Cell, model_named
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data, by_stem

with job(globals()) as (snakemake, settings):
    data, fits = Data(snakemake.input, settings), settings["fits"]
    models = by_stem(snakemake.input.models)
    chosen = spread_intervals(list(fits), settings["days"] * data.system.load.per_day)
    cases = []
    for week, indices in chosen.items():
        setup, model = data.setup(week), data.model(models[fits[week]], week)
        cases += [make_case(week, setup, model, index) for index in indices]
    rows = []
    for size in settings["scenarios"]:
        own = Cell(model_named(snakemake.wildcards.error_model), snakemake.wildcards.strategy, size)
        cell, setups = vars(own), {w: data.setup(w, own, settings["options"]) for w in chosen}
        strategies = {
            week: build_strategy(settings["module"], setup) for week, setup in setups.items()
        }
        rng = stream(settings["seed"], "estimator", cell)
        rows += [
            cell | row for row in measure(cases, strategies, settings["seed"] is not None, rng)
        ]
    write_records(snakemake.output[0], rows)
