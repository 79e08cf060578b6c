"""Prices several forecasts in one call, for a notebook. The numbers are those of a study."""

import logging
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, Literal, overload

import pandas as pd
from tqdm import tqdm

from scenario_dispatch.analysis.energy import energy_table
from scenario_dispatch.analysis.forecast_value import skill_and_value
from scenario_dispatch.analysis.frames import as_written, with_cells
from scenario_dispatch.analysis.kept_runs import KeptRuns
from scenario_dispatch.analysis.priced_runs import Runner
from scenario_dispatch.analysis.risk import risk_table
from scenario_dispatch.analysis.runs import days_of_runs, merge_runs
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.commitment.refusals import (
    NO_COMMITMENT,
    refusal,
    require_hourly,
    require_priceable,
    require_scenarios,
)
from scenario_dispatch.commitment.settings import DayAheadSettings
from scenario_dispatch.commitment.slow_unit import note_unnamed_units
from scenario_dispatch.common.counts import MAX_REPLICATIONS, MAX_SCENARIOS, require_count
from scenario_dispatch.data.series import MAX_DAYS
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.given import GivenForecast, named_forecasts
from scenario_dispatch.error_models.names import ERROR_MODELS
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.balancing_settings import BalancingSettings
from scenario_dispatch.readers.flexibility import select_flexibility
from scenario_dispatch.strategies.cells import PERFECT, Cell
from scenario_dispatch.strategies.registry import BASELINES, STRATEGIES

log = logging.getLogger(__name__)
Windows = Window | Iterable[Window]
Forecasts = Mapping[str, Any] | Iterable[Any]


@overload
def compare(
    windows: Windows, forecasts: Forecasts, *, full_output: Literal[False] = False, **settings: Any
) -> pd.DataFrame: ...


@overload
def compare(
    windows: Windows, forecasts: Forecasts, *, full_output: Literal[True], **settings: Any
) -> dict[str, pd.DataFrame]: ...


def compare(  # type: ignore[misc]  # the overloads leave the other keywords open
    windows: Windows,
    forecasts: Forecasts,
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
    commitment: str = "none",
    decision: str = "dispatch",
    day_ahead: Mapping[str, Any] | None = None,
    full_output: bool = False,
    unit_output: bool = False,
) -> pd.DataFrame | dict[str, pd.DataFrame]:
    """Dispatch the windows with each forecast, and return the rows of `skill.csv`, cheapest first.

    `forecasts` maps a name to a built-in name, a function `fit`, a pandas frame, or a dict with the
    keys of `own_error_models`, in which `data` is a frame and `fit` a function. It may also be a
    list of built-in names and functions. `utc_offset` is that of the windows' standard time, and
    is needed only for a frame whose times have a zone. `balancing`, `commitment`, `decision` and
    `day_ahead` are as in the config.

    With `full_output` it returns more of a study's tables, by name. `unit_output` adds that table
    to them.
    """
    if unit_output and not full_output:
        raise StudyError("unit_output: adds a table to the full output. Give `full_output=True`.")
    by_week = _by_week(windows)
    costs, size = costs or Costs(), _size(strategy, scenarios)
    require_count("history_days", history_days, MAX_DAYS)
    require_count("replications", replications, MAX_REPLICATIONS)
    named = named_forecasts(forecasts)
    given = {
        name: GivenForecast(name, one, history_days, utc_offset) for name, one in named.items()
    }
    cells = [Cell(name, strategy, size) for name in given]

    first = next(iter(by_week.values()))
    settings, balancing_settings = DayAheadSettings.of(day_ahead), BalancingSettings.of(balancing)
    _check_commitment(commitment, decision, settings, first.system)
    is_priced, hour = decision == "commitment", settings.decided_at_hour
    if is_priced:
        require_priceable(settings, first.observed.lead, costs.reserve, balancing_settings)
        _check_scheduling(cells[0])
    balancing_settings = balancing_settings.at_lead(0 if is_priced else first.lead_minutes)
    balancing_settings = balancing_settings.with_storage_default(first.system.roster.uses_storage)
    shared = _shared_forecast(settings.forecast, given, history_days)
    for forecast in given.values():  # a frame that lacks a window is refused before any dispatch
        forecast.require(list(by_week.values()), hour if is_priced else None)

    totals, scores = {}, []
    kept = KeptRuns(unit_output) if full_output else None
    steps = len(by_week) * (1 + len(cells))
    title = "Scheduling" if is_priced else "Dispatching"
    with tqdm(desc=title, total=steps, unit="run", disable=not progress) as bar:
        for week, window in by_week.items():
            flexibility = None
            if balancing_settings.is_on:
                flexibility = select_flexibility(window.system, balancing_settings)
            own_costs = window.system.plant_costs.added_to(costs)
            runner = Runner(window, flexibility, own_costs, settings, replications, seed, kept)
            if is_priced:
                runs = runner.through_commitment(cells, given)
            else:
                runs = runner.through_dispatch(cells, given, commitment != "none", shared)
            for cell, cell_totals, days in runs:
                totals[week, cell] = cell_totals
                scores += [{"error_model": cell.error_model} | day for day in days]
                bar.set_postfix_str(f"{cell.error_model or cell.strategy}, {week}")
                bar.update()

    # A study makes each table from the ones before it as they were written.
    weeks, listed = list(by_week), [*cells, PERFECT]
    days = as_written(days_of_runs(lambda *run: totals[run], weeks, listed, points={}))
    skill = as_written(skill_and_value(Results(with_cells(days)), as_written(pd.DataFrame(scores))))
    if kept is None:
        return skill
    if fault := first.system.fuels.fault:
        log.warning(f"No CO₂ is given. {fault}")
    return {
        "skill": skill,
        "runs": merge_runs(days),
        "days": days,
        "energy": energy_table(lambda *run: totals[run], weeks, listed),
        "risk": risk_table(with_cells(days)),
        **kept.tables(),
    }


def _by_week(windows: Windows) -> dict[str, Window]:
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


def _check_commitment(
    commitment: str, decision: str, settings: DayAheadSettings, system: System
) -> None:
    if commitment not in ("none", "day-ahead"):
        raise StudyError(f"commitment: must be 'none' or 'day-ahead', not {commitment!r}.")
    if decision not in ("dispatch", "commitment"):
        raise StudyError(f"decision: must be 'dispatch' or 'commitment', not {decision!r}.")
    if commitment == "day-ahead" or decision == "commitment":
        require_hourly(system.load.interval_minutes)
        if system.fleet_fault:
            raise StudyError(system.fleet_fault)
        note_unnamed_units(system.fleet, system.units.name)
    elif settings != DayAheadSettings():
        raise StudyError(NO_COMMITMENT)


def _check_scheduling(cell: Cell) -> None:
    if cell.strategy in ("dense", "margin"):
        raise refusal(
            "strategy",
            f"`{cell.strategy}` needs a setting that only a study takes. Use `tail` or `point`.",
        )
    require_scenarios("scenarios", cell.scenarios or 1)


def _shared_forecast(
    name: str | None, given: Mapping[str, GivenForecast], history_days: int
) -> GivenForecast | None:
    if name is None or name == PERFECT.strategy:
        return None
    if name in given:
        return given[name]
    if name in ERROR_MODELS:
        return GivenForecast(name, name, history_days, None)
    known = ", ".join(dict.fromkeys([PERFECT.strategy, *ERROR_MODELS, *given]))
    raise StudyError(f"day_ahead.forecast: must be among {known}, not {name!r}.")
