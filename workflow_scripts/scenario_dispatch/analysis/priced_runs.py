"""The runs of one window for `compare`, with the nodes and random numbers that a study has."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from scenario_dispatch.analysis.kept_runs import KeptRuns
from scenario_dispatch.analysis.skill import daily_scores
from scenario_dispatch.commitment.deciding import CellChoice, schedule_from_own_series, schedules_of
from scenario_dispatch.commitment.limits import scheduled
from scenario_dispatch.commitment.rolling import CommitTask
from scenario_dispatch.commitment.schedule import Schedule
from scenario_dispatch.commitment.settings import DayAheadSettings
from scenario_dispatch.data.day_before import seen_a_day_ahead
from scenario_dispatch.data.flexibility import Batteries, Flexibility
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.balancers import balanced
from scenario_dispatch.dispatch.cell import CellTask, run_cell
from scenario_dispatch.dispatch.on_schedules import SchedulesTask, run_schedules
from scenario_dispatch.dispatch.run import Replication
from scenario_dispatch.dispatch.totals import RunTotals
from scenario_dispatch.error_models.ahead import ForecastAhead
from scenario_dispatch.error_models.given import GivenForecast
from scenario_dispatch.strategies.base import Setup, Streams, streams_of
from scenario_dispatch.strategies.by_name import rule_for
from scenario_dispatch.strategies.cells import PERFECT, Cell, cell_of_forecast

Forecasts = Mapping[str, GivenForecast]
Priced = tuple[Cell, RunTotals, list[dict[str, Any]]]  # the last are its forecast's daily scores


@dataclass(frozen=True)
class Runner:
    window: Window  # with neither a schedule nor balancing
    flexibility: Flexibility | None
    costs: Costs
    day_ahead: DayAheadSettings
    replications: int
    seed: int
    kept: KeptRuns | None = None

    def through_dispatch(
        self,
        cells: Sequence[Cell],
        given: Forecasts,
        is_committed: bool,
        shared: GivenForecast | None,
    ) -> Iterator[Priced]:
        """`shared` is the forecast that `day_ahead.forecast` names."""
        window = self.window
        if is_committed:
            window = scheduled(window, self._shared_schedule(shared))
        if self.flexibility:
            window = balanced(window, self.flexibility)
        for cell in (PERFECT, *cells):
            entry, size = cell.entry, cell.scenarios or 1
            model, rule, scores = None, None, []
            if cell.error_model:
                model = given[cell.error_model].error_model(window)
                scores = daily_scores(Setup(window, self.costs), model)
            if model and entry.nodes:
                errors = model.at(0)
                rule = rule_for(entry.nodes, errors.df, errors.dimension, size)
            setup, streams = Setup(window, self.costs, size, rule=rule), self._streams(cell)
            task = CellTask(
                self._name(cell),
                setup,
                entry.module,
                model,
                streams,
                cell == PERFECT,
                keeps_units=self._keeps_units,
            )
            yield cell, run_cell(task, partial(self._keep, cell))[0], scores

    def through_commitment(self, cells: Sequence[Cell], given: Forecasts) -> Iterator[Priced]:
        hour = self.day_ahead.decided_at_hour
        view = seen_a_day_ahead(self.window, hour)
        for cell in (PERFECT, *cells):
            forecast, scores = None, []
            if cell.error_model:
                forecast = given[cell.error_model].ahead(self.window, hour)
                scores = daily_scores(Setup(view, self.costs), forecast.next_day)
            schedules = self._schedules(cell, forecast)
            task = SchedulesTask(
                self._name(cell),
                self.window,
                self.flexibility,
                self.costs,
                schedules,
                keeps_units=self._keeps_units,
            )
            yield cell, run_schedules(task, partial(self._keep, cell)), scores

    @property
    def _keeps_units(self) -> bool:
        return self.kept is not None and self.kept.keeps_units

    def _keep(self, cell: Cell, replication: Replication) -> None:
        if self.kept:
            self.kept.add(self.window, cell, replication)

    def _shared_schedule(self, shared: GivenForecast | None) -> Schedule:
        if self.day_ahead.forecast is None:
            return schedule_from_own_series(self._commit_task)
        forecast = shared.ahead(self.window, self.day_ahead.decided_at_hour) if shared else None
        return self._schedules(cell_of_forecast(self.day_ahead.forecast), forecast)[None]

    def _schedules(self, cell: Cell, forecast: ForecastAhead | None) -> dict[int | None, Schedule]:
        choice = CellChoice(cell, forecast, {}, self._streams(cell))
        schedules, _ = schedules_of(self._commit_task, choice)
        return schedules

    @property
    def _commit_task(self) -> CommitTask:
        fleet = self.window.system.fleet
        batteries = self.flexibility.batteries if self.flexibility else Batteries.none()
        return CommitTask(self.window, fleet, batteries, self.costs, self.day_ahead)

    def _name(self, cell: Cell) -> str:
        return f"{cell.name} {self.window.first_day}"

    def _streams(self, cell: Cell) -> Streams:
        if cell.entry.random:
            return streams_of(self._name(cell), self.seed, self.replications)
        return streams_of(self._name(cell), None, None)
