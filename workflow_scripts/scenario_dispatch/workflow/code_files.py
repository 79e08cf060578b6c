"""The library's files that a job loads by name, and so not through an import in its script.

A rule gives them as its input `code`. The fingerprint then follows their imports too.
"""

from collections.abc import Iterable
from pathlib import Path

from scenario_dispatch.common.places import LIBRARY
from scenario_dispatch.error_models.names import DAY_AHEAD
from scenario_dispatch.readers.formats import module_of, system_format
from scenario_dispatch.readers.settings import ProfileSettings, SystemSettings
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.strategies.registry import STRATEGIES
from scenario_dispatch.workflow.settings.sources import Sources
from scenario_dispatch.workflow.settings.study import Study


def of_readers(system: SystemSettings, *profiles: ProfileSettings) -> list[Path]:
    formats = [*system.formats(), *(one.format for one in profiles)]
    return [LIBRARY / module_of(name) for name in formats]


def of_wind(sources: Sources) -> list[Path]:
    return of_readers(sources.system_settings_for_wind, sources.wind_settings)


def of_solar(sources: Sources) -> list[Path]:
    return of_readers(sources.system_settings, sources.solar_settings)


def of_own_series(study: Study) -> list[Path]:
    """The reader of the system's day-ahead series."""
    return [LIBRARY / module_of(system_format(study.config.system.path))]


def of_model(study: Study, error_model: str) -> list[Path]:
    files = [LIBRARY / f"error_models/{study.model_settings(error_model).module}.py"]
    if error_model == DAY_AHEAD:
        files += of_own_series(study)
    return files


def of_nodes(strategy: str) -> list[Path]:
    return [LIBRARY / f"strategies/quadrature/{STRATEGIES[strategy].nodes}.py"]


def of_strategies(cells: Iterable[Cell]) -> list[Path]:
    return [LIBRARY / f"strategies/{cell.entry.module}.py" for cell in cells]


def of_schedule(cell: Cell) -> list[Path]:
    return of_strategies([cell]) + (of_nodes(cell.strategy) if cell.entry.nodes else [])


def of_report() -> list[Path]:
    return sorted([*LIBRARY.glob("report/*.html"), *LIBRARY.glob("report/*.css")])
