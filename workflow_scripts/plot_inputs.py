"""Draw what goes into the dispatch."""

from scenario_dispatch.common.files import load
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.sample import month_errors_mw
from scenario_dispatch.figures.inputs import fit_qq, load_and_wind
from scenario_dispatch.figures.samples import scenario_samples, typical_interval
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.strategies.base import build_strategy, stream
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.strategies.importance import defensive_share
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    data, week, dpi = Data(snakemake.input, settings), settings["week"], settings["dpi"]
    save_figure(load_and_wind(data.window(week)), snakemake.output.load_and_wind, dpi)

    errors_mw, fixed = (
        month_errors_mw(data.window(week).observed, week),
        load(snakemake.input.fixed, ErrorModel),
    )
    save_figure(fit_qq(errors_mw.sum(axis=1), fixed, week[:7]), snakemake.output.fit_qq, dpi)

    model = data.model(snakemake.input.models[0], week)
    interval, when = typical_interval(data.setup(week), model)
    drawn = {}
    for name, own in settings["cells"]:
        cell = Cell.named(name)
        setup = data.setup(week, cell, own["options"])
        drawn[cell] = build_strategy(own["module"], setup)(interval, stream(own["seed"], cell.name))
    share = defensive_share(data.setup(week, None, settings["importance"]))
    figure = scenario_samples(interval, when, share, drawn)
    save_figure(figure, snakemake.output.scenario_samples, dpi)
