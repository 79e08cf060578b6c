"""Measure some strategies' estimators, at each N."""

from scenario_dispatch.analysis.estimators import make_case, measure, spread_intervals
from scenario_dispatch.common.files import write_records
from scenario_dispatch.data.system import Costs
from scenario_dispatch.strategies.base import stream
from scenario_dispatch.strategies.cells import Cell, model_named
from scenario_dispatch.strategies.settings import StrategySettings
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.loading import Windows
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(
    job: Job,
    window: WindowSettings,
    costs: Costs,
    weeks: list[str],
    strategies: dict[str, StrategySettings],
) -> None:
    windows = Windows(job.input, window)
    error_model = model_named(job.wildcards.error_model)
    chosen = spread_intervals(weeks, window.days * windows.data.system.load.per_day)
    by_week = {week: windows.window(week) for week in chosen}
    cases = []
    for week, indices in chosen.items():
        model = windows.error_model(error_model, by_week[week])
        cases += [make_case(week, by_week[week], costs, model, index) for index in indices]

    rows = []
    for name, strategy in strategies.items():
        cell = Cell.named(name)
        built = {week: windows.strategy(by_week[week], costs, cell, strategy) for week in chosen}
        rng = stream(strategy.seed, "estimator", vars(cell))
        is_random = strategy.seed is not None
        rows += [vars(cell) | row for row in measure(cases, built, is_random, rng)]
    write_records(job.output.estimators, rows)


if __name__ == "__main__":
    run(main, globals())
