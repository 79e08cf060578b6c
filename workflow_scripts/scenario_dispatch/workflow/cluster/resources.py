"""The memory and run time to ask a scheduler for, and which jobs are short enough to group.

The estimates are fitted to RTS-GMLC, the ACTIVSg cases and SciGRID. A request is about twice the
memory and four times the time, and doubles with each retry.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from scenario_dispatch.data.series import MINUTES_PER_DAY
from scenario_dispatch.readers.formats import PYPSA, system_format
from scenario_dispatch.strategies.cells import Cell, model_named
from scenario_dispatch.workflow.settings.study import Study

# MB or seconds, from the study and the job's wildcards.
Estimate = Callable[[Study, Any], float]

START_SECONDS = 1.5
RTS_GENERATORS = 160
# The longest job of each kind of group, in seconds. The profiles say how many jobs a group has.
GROUPS = {"tiny": 5.0, "short": 40.0}


def minutes_for(seconds: float) -> float:
    return 1 + 4 * seconds / 60


def group_for(seconds: float) -> str | None:
    return next((name for name, longest in GROUPS.items() if seconds <= longest), None)


@dataclass(frozen=True)
class _Size:
    intervals: int  # of one window
    buses: int
    generators: int

    @classmethod
    def of(cls, study: Study) -> "_Size":
        _, generators = study.sources.system.size()
        intervals = study.config.days * MINUTES_PER_DAY // study.config.interval_minutes
        return cls(intervals, study.buses, generators)

    @property
    def scale(self) -> float:
        """How many times larger the fleet is than RTS-GMLC's, and at least 1."""
        return max(self.generators / RTS_GENERATORS, 1)


def _scenarios(study: Study, cell: Cell) -> int:
    return study.config.dense.scenarios if cell.strategy == "dense" else cell.scenarios or 1


def _runs(study: Study) -> int:
    return len(study.weeks) * len(study.cells) * study.config.replications


def _data_mb(study: Study) -> float:
    """Estimate a job that holds the system and a year of its series."""
    per_generator_mb = 3.5 if study.config.system.renewable_series else 0.3
    # Each job on a cluster plans the study again, which opens the network.
    reader_mb = 500 if system_format(study.config.system.path) == PYPSA else 0
    return 400 + reader_mb + _Size.of(study).generators * per_generator_mb


def read_wind_mb(study: Study, wildcards: Any) -> float:
    return 1500


def read_wind_seconds(study: Study, wildcards: Any) -> float:
    return 435 + len(study.sources.wind_files) * 3 / 16


def conditional_mb(study: Study, wildcards: Any) -> float:
    return 200 + _data_mb(study) + 2 * (study.config.days + study.config.conditional.history_days)


def conditional_seconds(study: Study, wildcards: Any) -> float:
    return START_SECONDS + (study.config.conditional.history_days + study.config.days) / 20


def forecast_mb(study: Study, wildcards: Any) -> float:
    return 800 + _data_mb(study) + 4 * study.config.days


def forecast_seconds(study: Study, wildcards: Any) -> float:
    """A user's own code may take any time, so its jobs are not grouped."""
    own = study.config.own_error_models.get(model_named(wildcards.error_model))
    return 300.0 if own and own.file else conditional_seconds(study, wildcards)


def forecast_ahead_seconds(study: Study, wildcards: Any) -> float:
    """A user's own model is fitted for each of 36 leads."""
    own = study.config.own_error_models.get(model_named(wildcards.error_model))
    return 3600.0 if own and own.file else conditional_seconds(study, wildcards)


def nodes_mb(study: Study, wildcards: Any) -> float:
    return 600 + int(wildcards.size) ** 2 / 5000


def nodes_seconds(study: Study, wildcards: Any) -> float:
    return 2 * START_SECONDS + int(wildcards.size) ** 2 / 2000


def _paths(study: Study, wildcards: Any) -> int:
    """Of one commitment. A job without a cell has the system's own series as its only path."""
    return _scenarios(study, Cell.named(wildcards.cell)) if hasattr(wildcards, "cell") else 1


def commit_mb(study: Study, wildcards: Any) -> float:
    size = _Size.of(study)
    per_path_mb = size.generators / 5 + size.buses
    return _data_mb(study) + 6 * size.generators + _paths(study, wildcards) * per_path_mb


def commit_seconds(study: Study, wildcards: Any) -> float:
    """The length of the search varies widely, so this is at the slow end."""
    size, runs = _Size.of(study), 1
    if hasattr(wildcards, "cell"):
        runs = study.replications(Cell.named(wildcards.cell)) or 1
    per_day = (10 + 3 * _paths(study, wildcards)) * (5 if size.buses > 1 else 1)
    return float(per_day * runs * study.config.days * size.scale**1.5)


def dispatch_mb(study: Study, wildcards: Any) -> float:
    size = _Size.of(study)
    per_scenario_mb = 0.2
    if size.buses > 1:
        per_scenario_mb += 5 + size.buses / 1000
    if study.costs.reserve is not None:
        per_scenario_mb += size.generators / 150
    if study.has_balancing:
        per_scenario_mb += size.generators / 150
    per_interval_mb = 0.005 + size.buses / 4000 + size.generators / 15_000
    scenarios = 1 if study.prices_commitment else _scenarios(study, Cell.named(wildcards.cell))
    return _data_mb(study) + size.intervals * per_interval_mb + scenarios * per_scenario_mb


def dispatch_seconds(study: Study, wildcards: Any) -> float:
    cell = Cell.named(wildcards.cell)
    size = _Size.of(study)
    scenarios = 1 if study.prices_commitment else _scenarios(study, cell)
    has_reserves = study.costs.reserve is not None
    strategy_ms = 0.0 if cell.strategy in ("mc", "is") else 0.4  # those two are vectorised
    if size.buses > 1:
        run_ms = (1 + 0.15 * scenarios) * max(size.buses / 400, size.scale)
        run_ms *= 3 if has_reserves else 1
    elif study.may_use_merit_order:
        run_ms = strategy_ms + 0.01 * size.scale + scenarios / 5000
    else:
        per_scenario_ms = 0.05 if has_reserves else 0.005
        run_ms = strategy_ms + (0.5 + scenarios * per_scenario_ms) * size.scale
    runs = study.replications(cell) or 1
    interval_ms = (0.2 + runs * run_ms) * (3 if study.has_balancing else 1)
    starts = 1 + runs if study.prices_commitment else 1  # each run then compiles the model
    seconds = START_SECONDS * starts + size.intervals * interval_ms / 1000
    return seconds + (_congestion_seconds(study, cell) if size.buses > 1 else 0)


def _congestion_seconds(study: Study, cell: Cell) -> float:
    """A large grid may have many full lines, and the model is compiled again as each enters."""
    size = _Size.of(study)
    seconds = (size.scale - 1) * size.buses / 100
    if cell.strategy == "tail" and study.has_balancing and not study.prices_commitment:
        seconds += size.intervals * (size.scale**2 - 1) * 0.07  # its own coarse dispatch
    return seconds


def units_mb(study: Study, wildcards: Any) -> float:
    size = _Size.of(study)
    return 200 + dispatch_mb(study, wildcards) + size.intervals * size.generators / 15_000


def units_seconds(study: Study, wildcards: Any) -> float:
    size, runs = _Size.of(study), study.replications(Cell.named(wildcards.cell)) or 1
    return dispatch_seconds(study, wildcards) + runs * size.intervals * size.generators / 2e6


def audit_mb(study: Study, wildcards: Any) -> float:
    return 600 + _data_mb(study)


def audit_seconds(study: Study, wildcards: Any) -> float:
    return 30 + len(study.weeks) * len(study.cells) * _Size.of(study).scale / 20


def estimator_mb(study: Study, wildcards: Any) -> float:
    """The job holds up to 48 windows."""
    size = _Size.of(study)
    limit_columns = 2 * size.generators if study.config.is_committed else 0
    per_interval_mb = (size.buses + limit_columns + 100) / 30_000
    return 500 + _data_mb(study) + size.intervals * min(len(study.weeks), 48) * per_interval_mb


def estimator_seconds(study: Study, wildcards: Any) -> float:
    return 60 + 15 * len(study.cells_in_set(wildcards.error_model, wildcards.strategy_set))


def score_seconds(study: Study, wildcards: Any) -> float:
    return 60 + len(study.weeks) * study.config.days / (2 if study.has_balancing else 4)


def summary_mb(study: Study, wildcards: Any) -> float:
    size = _Size.of(study)
    window_mb = size.intervals * (size.buses + size.generators) / 10_000
    return 400 + _data_mb(study) + window_mb + _runs(study) * study.config.days / 500


def summary_seconds(study: Study, wildcards: Any) -> float:
    """Comparing every pair of cells takes most of the time if there are many."""
    return 60 + _runs(study) / 500 + len(study.weeks) + len(study.cells) ** 2 / 500
