"""Memory and run time to ask a scheduler for, and which jobs are short enough to pack.

The estimates are fitted to RTS-GMLC and the ACTIVSg cases. A request is about twice the memory and
four times the time, and doubles with each retry.
"""

from typing import Any

from scenario_dispatch.data.series import MINUTES_PER_DAY
from scenario_dispatch.strategies.cells import Cell, model_named
from scenario_dispatch.workflow.settings.study import Study

START_SECONDS = 1.5
# The longest job of each kind of pack. The profiles say how many go into one.
PACKS = {"tiny": 5.0, "short": 40.0}


def minutes_for(seconds: float) -> float:
    return 1 + 4 * seconds / 60


def pack_for(seconds: float) -> str | None:
    return next((name for name, longest in PACKS.items() if seconds <= longest), None)


def _size(study: Study, cell: Cell) -> tuple[int, int, int, int]:
    """Intervals, scenarios, buses and generators."""
    config, (buses, generators) = study.config, study.system.size()
    scenarios = config.dense.scenarios if cell.strategy == "dense" else cell.scenarios or 1
    intervals = config.days * MINUTES_PER_DAY // config.interval_minutes
    return intervals, scenarios, buses if study.is_network else 1, generators


def data_mb(study: Study, wildcards: Any = None) -> float:
    """Of a job that holds the system and a year of its series."""
    generators = study.system.size()[1]
    return 400 + generators * (3.5 if study.config.system.renewable_series else 0.3)


def dispatch_mb(study: Study, wildcards: Any) -> float:
    intervals, scenarios, buses, generators = _size(study, Cell.named(wildcards.cell))
    per_scenario = 0.2 + (5 + buses / 1000) * study.is_network
    per_scenario += generators / 150 * (study.config.costs.reserve is not None)
    per_interval = 0.005 + buses / 4000 + generators / 15_000
    return data_mb(study) + intervals * per_interval + scenarios * per_scenario


def dispatch_seconds(study: Study, wildcards: Any) -> float:
    cell, config = Cell.named(wildcards.cell), study.config
    intervals, scenarios, buses, generators = _size(study, cell)
    runs = config.replications if study.is_random(cell.strategy) else 1
    scale, has_reserves = max(generators / 160, 1), config.costs.reserve is not None
    own_ms = 0.0 if cell.strategy in ("mc", "is") else 0.4  # they are vectorised
    if study.is_network:
        run_ms = (1 + 0.15 * scenarios) * max(buses / 400, scale) * (3 if has_reserves else 1)
    elif has_reserves or config.solver == "highs":
        run_ms = own_ms + (0.5 + scenarios * (0.05 if has_reserves else 0.005)) * scale
    else:
        run_ms = own_ms + 0.01 * scale + scenarios / 5000
    return START_SECONDS + intervals * (0.2 + runs * run_ms) / 1000


def audit_seconds(study: Study, wildcards: Any) -> float:
    return 30 + len(study.weeks) * len(study.cells) * max(study.system.size()[1] / 160, 1) / 20


def nodes_seconds(study: Study, wildcards: Any) -> float:
    return 2 * START_SECONDS + int(wildcards.size) ** 2 / 2000


def conditional_mb(study: Study, wildcards: Any) -> float:
    return 200 + data_mb(study) + 2 * (study.config.days + study.config.conditional.history_days)


def conditional_seconds(study: Study, wildcards: Any) -> float:
    return START_SECONDS + (study.config.conditional.history_days + study.config.days) / 20


def forecast_mb(study: Study, wildcards: Any) -> float:
    return 800 + data_mb(study) + 4 * study.config.days


def forecast_seconds(study: Study, wildcards: Any) -> float:
    """A user's own code may take any time, so its jobs are not packed."""
    own = study.config.own_error_models.get(model_named(wildcards.error_model))
    return 300.0 if own and own.file else conditional_seconds(study, wildcards)


def commit_mb(study: Study, wildcards: Any) -> float:
    return data_mb(study) + 6 * study.system.size()[1]


def commit_seconds(study: Study, wildcards: Any) -> float:
    """The search's length varies widely, so this is at the slow end."""
    return float(30 * study.config.days * max(study.system.size()[1] / 160, 1) ** 1.5)


def merge_mb(study: Study, wildcards: Any) -> float:
    return (
        600
        + len(study.weeks) * len(study.cells) * study.config.days * study.config.replications / 500
    )


def merge_seconds(study: Study, wildcards: Any) -> float:
    return 60 + len(study.weeks) * len(study.cells) * study.config.replications / 500


def estimator_mb(study: Study, wildcards: Any) -> float:
    """It holds up to 48 windows, twice."""
    intervals, _, buses, generators = _size(study, Cell(None, "", None))
    per_interval = (buses + 2 * generators * study.is_committed + 100) / 30_000
    return 500 + data_mb(study) + intervals * min(len(study.weeks), 48) * per_interval
