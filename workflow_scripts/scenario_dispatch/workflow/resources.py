"""Memory and run time to ask a scheduler for. Both double with each retry.

The coefficients allow at least three times what the default and network studies use.
"""

from typing import Any

from scenario_dispatch.cells import Cell
from scenario_dispatch.series import MINUTES_PER_DAY
from scenario_dispatch.workflow.study import Study


def _size(study: Study, cell: Cell) -> tuple[int, int]:
    config = study.config
    scenarios = config.dense.scenarios if cell.strategy == "dense" else cell.scenarios or 1
    return config.days * MINUTES_PER_DAY // config.interval_minutes, scenarios


def dispatch_mb(study: Study, wildcards: Any) -> float:
    cell = Cell.named(wildcards.cell)
    intervals, scenarios = _size(study, cell)
    per_interval, per_scenario = (0.02, 10.0) if study.is_network else (0.005, 0.1)
    series = 500 if study.config.system.renewable_series else 0
    return 500 + series + intervals * per_interval + scenarios * per_scenario


def dispatch_minutes(study: Study, wildcards: Any) -> float:
    cell = Cell.named(wildcards.cell)
    intervals, scenarios = _size(study, cell)
    runs = study.config.replications if study.is_random(cell.strategy) else 1
    milliseconds = 5 + 2.0 * scenarios if study.is_network else 1.5 + 0.01 * scenarios
    return 5 + runs * intervals * milliseconds / 60_000


def merge_mb(study: Study, wildcards: Any) -> float:
    return 600 + study.config.days * (study.config.replications + len(study.weeks)) / 5


def merge_minutes(study: Study, wildcards: Any) -> float:
    return 5 + len(study.weeks) * len(study.cells) * study.config.replications / 1000


def commit_mb(study: Study, wildcards: Any) -> float:
    return 1500


def commit_minutes(study: Study, wildcards: Any) -> float:
    return 5 + 2 * study.config.days
