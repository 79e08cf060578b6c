"""Draw what goes into the dispatch."""

from scenario_dispatch.common.records import load
from scenario_dispatch.data.system import Costs
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.sample import month_sample
from scenario_dispatch.figures.inputs import fit_qq, load_and_wind
from scenario_dispatch.figures.samples import scenario_samples, typical_interval
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.strategies.base import Setup, stream
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.strategies.importance import share_of_nominal
from scenario_dispatch.strategies.settings import StrategySettings
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import Windows
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(
    job: Job,
    window: WindowSettings,
    costs: Costs,
    week: str,
    error_model: str,
    strategies: dict[str, StrategySettings],
    defensive_share: float | None,
    dpi: int,
) -> None:
    windows = Windows(job.input, window)
    shown = windows.window(week)
    save_figure(load_and_wind(shown), job.output.load_and_wind, dpi)

    errors_mw = month_sample(shown.observed, week).day_mw.sum(axis=1)
    fixed = load(job.input.fixed, ErrorModel)
    save_figure(fit_qq(errors_mw, fixed, week[:7]), job.output.fit_qq, dpi)

    interval = typical_interval(shown, windows.error_model(error_model, shown), costs)
    drawn = {}
    for name, settings in strategies.items():
        cell = Cell.named(name)
        strategy = windows.strategy(shown, costs, cell, settings)
        drawn[cell] = strategy(interval, stream(settings.seed, name))
    share = share_of_nominal(Setup(shown, costs), defensive_share)
    save_figure(scenario_samples(interval, share, drawn), job.output.scenario_samples, dpi)


if __name__ == "__main__":
    run(main, globals())
