"""Prices several forecasts in one call, for a notebook. The numbers are those of a study."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any

import pandas as pd
from tqdm import tqdm

from scenario_dispatch.analysis.forecast_value import skill_and_value
from scenario_dispatch.analysis.frames import as_written, with_cells
from scenario_dispatch.analysis.runs import days_of_runs
from scenario_dispatch.analysis.skill import daily_scores
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.common.counts import MAX_REPLICATIONS, MAX_SCENARIOS, require_count
from scenario_dispatch.data.series import MAX_DAYS
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.cell import CellTask, run_cell, streams_of
from scenario_dispatch.dispatch.simulate import with_balancing
from scenario_dispatch.error_models.given import GivenForecast, named_forecasts
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.strategies.by_name import rule_for
from scenario_dispatch.strategies.cells import PERFECT, Cell
from scenario_dispatch.strategies.registry import BASELINES, STRATEGIES


def compare(
    windows: Window | Iterable[Window],
    forecasts: Mapping[str, Any] | Iterable[Any],
    *,
    strategy: str = "tail",
    scenarios: int = 5,
    costs: Costs | None = None,
    history_days: int = 30,
    replications: int = 10,
    seed: int = 0,
    utc_offset: float | None = None,
    progress: bool = True,
    balancing: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Dispatch the windows with each forecast, and return the rows of `skill.csv`, cheapest first.

    `forecasts` maps a name to a built-in name, a function `fit`, a pandas frame, or a dict with the
    keys of `own_error_models`, in which `data` is a frame and `fit` a function. It may also be a
    list of built-in names and functions. `utc_offset` is that of the windows' standard time, and
    is needed only for a frame whose times have a zone. `balancing` has the keys of that section of
    the config.
    """
    by_week = {week: with_balancing(one, balancing) for week, one in _by_week(windows).items()}
    costs = costs or Costs()
    size = _size(strategy, scenarios)
    require_count("history_days", history_days, MAX_DAYS)
    require_count("replications", replications, MAX_REPLICATIONS)
    given = {
        name: GivenForecast(name, one, history_days, utc_offset)
        for name, one in named_forecasts(forecasts).items()
    }
    for forecast in given.values():  # a frame that lacks a window is refused before any dispatch
        forecast.require(list(by_week.values()))

    cells = [Cell(name, strategy, size) for name in given]
    steps = [(week, cell) for week in by_week for cell in (PERFECT, *cells)]
    totals, scores = {}, []
    with tqdm(steps, "Dispatching", unit="run", disable=not progress) as bar:
        for week, cell in bar:
            bar.set_postfix_str(f"{cell.error_model or cell.strategy}, {week}")
            window, model = by_week[week], None
            if cell.error_model:
                model = given[cell.error_model].error_model(window)
                for day in daily_scores(Setup(window, costs), model):
                    scores.append({"error_model": cell.error_model} | day)
            totals[week, cell], _ = run_cell(_task(window, costs, cell, model, replications, seed))

    # A study makes each table from the ones before it as they were written.
    days = as_written(days_of_runs(lambda *run: totals[run], list(by_week), cells, points={}))
    return as_written(skill_and_value(Results(with_cells(days)), as_written(pd.DataFrame(scores))))


def _by_week(windows: Window | Iterable[Window]) -> dict[str, Window]:
    listed = list(windows) if isinstance(windows, Iterable) else [windows]
    if not listed or not all(isinstance(window, Window) for window in listed):
        raise StudyError("windows: must be a window from `make_window`, or a list of them.")
    if len({window.observed.lead for window in listed}) > 1:
        raise StudyError("windows: have different leads. Call `compare` once for each lead.")
    listed.sort(key=lambda window: window.first_day)
    for before, after in pairwise(listed):
        if after.first_day < before.first_day + before.days:
            raise StudyError(
                f"windows: those from {before.first_day} and from {after.first_day} overlap, so "
                "the totals would count some days twice. Give each day once."
            )
    return {str(window.first_day): window for window in listed}


def _size(strategy: str, scenarios: int) -> int | None:
    """A baseline has no N."""
    baselines = [name for name, entry in BASELINES.items() if entry.uses_model]
    if strategy in baselines:
        return None
    if strategy not in STRATEGIES:
        choices = ", ".join([*STRATEGIES, *baselines])
        raise StudyError(f"strategy: must be one of {choices}, not {strategy!r}.")
    require_count("scenarios", scenarios, MAX_SCENARIOS)
    return int(scenarios)


def _task(
    window: Window, costs: Costs, cell: Cell, model: ErrorModel | None, replications: int, seed: int
) -> CellTask:
    """With the nodes and the random numbers that a study's job would have."""
    entry, size, rule = cell.entry, cell.scenarios or 1, None
    if model and entry.nodes:
        errors = model.at(0)
        rule = rule_for(entry.nodes, errors.df, errors.dimension, size)
    name = f"{cell.name} {window.first_day}"
    streams = streams_of(name, seed, replications) if entry.random else streams_of(name, None, None)
    setup = Setup(window, costs, size, rule=rule)
    return CellTask(name, setup, entry.module, model, streams, has_foresight=cell == PERFECT)
