"""Makes a window's schedules: those of a cell, or one from the system's own day-ahead series."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from scenario_dispatch.commitment.own_series import own_series_path
from scenario_dispatch.commitment.paths import Paths, real_path
from scenario_dispatch.commitment.rolling import CommitTask, commit
from scenario_dispatch.commitment.scenario_paths import ScenarioPaths, day_strategy
from scenario_dispatch.commitment.schedule import OWN_SERIES, REAL_SERIES, Schedule
from scenario_dispatch.data.day_before import seen_a_day_ahead
from scenario_dispatch.error_models.ahead import ForecastAhead
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.base import DayStrategy, Setup, Streams
from scenario_dispatch.strategies.by_name import rule_for
from scenario_dispatch.strategies.cells import PERFECT, Cell
from scenario_dispatch.strategies.conduct import Conduct
from scenario_dispatch.strategies.registry import OWN_MODULE


@dataclass(frozen=True)
class CellChoice:
    """How a cell decides."""

    cell: Cell
    forecast: ForecastAhead | None  # None for a baseline that uses none
    options: Mapping[str, Any]  # of its strategy, and of any nodes
    streams: Streams


def schedule_from_own_series(task: CommitTask) -> Schedule:
    paths_of, quantities = own_series_path(task.window)
    schedule = commit(task, paths_of, "the system's day-ahead series")
    return _having_seen(schedule, quantities, OWN_SERIES)


def schedules_of(
    task: CommitTask, choice: CellChoice
) -> tuple[dict[int | None, Schedule], Conduct]:
    """Return a schedule for each replication, and what a user's strategy was seen to do."""
    window, cell, conduct = task.window, choice.cell, Conduct()
    if cell == PERFECT:
        return {None: commit(task, real_path(window), cell.name)}, conduct

    hour = task.settings.decided_at_hour
    view = seen_a_day_ahead(window, hour)
    forecast = choice.forecast or ForecastAhead.of_next_day(ErrorModel.without_error(view), view)
    setup = _setup(Setup(view, task.costs), choice, forecast)
    paths = ScenarioPaths(window, hour, forecast, task.costs)
    seen = f"forecast {cell.error_model}" if cell.error_model else "persistence"
    is_own = cell.entry.module == OWN_MODULE
    schedules = {}
    for number, rng in choice.streams.items():
        name = cell.name if number is None else f"{cell.name}, replication {number}"
        strategy = day_strategy(cell.entry.module, setup, conduct if is_own else None)
        schedule = commit(task, partial(_paths_of, paths, strategy, rng, name), name)
        schedules[number] = _having_seen(schedule, view.observed.quantities, seen)
    return schedules, conduct


def _setup(setup: Setup, choice: CellChoice, forecast: ForecastAhead) -> Setup:
    entry, size, rule = choice.cell.entry, choice.cell.scenarios or 1, None
    if entry.nodes:
        errors, options = forecast.next_day.at(0), entry.options_for_nodes(choice.options)
        rule = rule_for(entry.nodes, errors.df, errors.dimension, size, **options)
    return replace(setup, size=size, options=entry.options_for_make(choice.options), rule=rule)


def _paths_of(
    paths: ScenarioPaths, strategy: DayStrategy, rng: np.random.Generator, name: str, day: int
) -> Paths:
    try:
        return paths.of_day(day, strategy, rng)
    except StudyError as error:
        date = paths.first_day + day
        raise type(error)(f"{name}, for {date}: {str(error).rstrip('.')}.") from None


def _having_seen(schedule: Schedule, quantities: list[str], seen: str) -> Schedule:
    return replace(
        schedule,
        load_seen=seen if "load" in quantities else REAL_SERIES,
        wind_seen=seen if "wind" in quantities else REAL_SERIES,
    )
