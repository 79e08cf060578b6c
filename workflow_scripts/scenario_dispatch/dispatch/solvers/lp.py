"""Dispatching with one LP for each interval."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancing import OUTPUT, STATE
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.decision import Decision, IntervalForecast
from scenario_dispatch.dispatch.extension import Values
from scenario_dispatch.dispatch.inputs import dispatch_inputs, offer_inputs, settlement_inputs
from scenario_dispatch.dispatch.ledger import Ledger
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.solvers.problem import Problem, Stage
from scenario_dispatch.dispatch.solvers.settled_price import SettledPrice
from scenario_dispatch.dispatch.solvers.settlement import (
    Settlement,
    settle,
    settlement_of,
    with_equal_bids_shared,
)
from scenario_dispatch.dispatch.solvers.solved import Solved
from scenario_dispatch.dispatch.state import State
from scenario_dispatch.errors import SettlementError, SolverError
from scenario_dispatch.strategies.outcomes import Outcomes

SETTLED_AT_ONCE = 96  # intervals
T = TypeVar("T")


@dataclass(frozen=True)
class LpDecision(Decision):
    solved: Solved
    duals: Floats


@dataclass
class _Unsettled:
    """Consecutive decisions of one compiled model, which wait to be settled together.

    If a state follows from settlement, each has been solved already, and only waits to be read.
    """

    decisions: list[LpDecision] = field(default_factory=list)
    states: list[Values] = field(default_factory=list)
    second_stages: list[Solved] = field(default_factory=list)

    def has_room_for(self, decision: LpDecision, second_stage: Solved | None) -> bool:
        if not self.decisions:
            return True
        if second_stage and second_stage.model is not self.second_stages[0].model:
            return False
        is_same_model = self.decisions[0].solved.model is decision.solved.model
        return is_same_model and len(self.decisions) < SETTLED_AT_ONCE


class LpSolver:
    """One replication's pass through a window."""

    def __init__(self, problem: Problem, window: Window, name: str, ledger: Ledger) -> None:
        self.extensions = problem.extensions
        self._window = window
        self._name = name
        self._ledger = ledger
        self._dispatch = Stage(problem)
        self._recourse = Stage(problem, settling=True)
        self._price = SettledPrice(problem)
        self._settles_singly = any(one.state_follows_settlement for one in self.extensions)
        self._unsettled = _Unsettled()
        self._parts: list[Run] = []

    def decide(self, forecast: IntervalForecast, state: State) -> LpDecision:
        forecast = _sorted_by_supply(forecast)
        outcomes = forecast.outcomes.pick(0)
        previous_mw = None if state.output_mw is None else state.output_mw[0]
        t = forecast.interval.index
        inputs = dispatch_inputs(self._window, t, outcomes, previous_mw, self.extensions)
        inputs.update(state.known)
        inputs.update(offer_inputs(self._window.balancing, forecast.interval.offer))
        solved = self._dispatch.solve(inputs, outcomes.weights)
        values = inputs | {name: solved[name][:, 0] for name in solved.model.decisions}
        return LpDecision(
            forecast=forecast,
            output_mw=values["dispatch_mw"][None],
            values=values,
            solved=solved,
            duals=self._dispatch.duals(),
            plan=self._plan(forecast, values),
        )

    def settle(self, decision: Decision, state: State) -> Values:
        assert isinstance(decision, LpDecision)
        t, actual = decision.forecast.interval.index, dict(state.actual)
        second_stage = None
        if self._settles_singly:
            real = settlement_inputs(self._window, slice(t, t + 1), self.extensions)
            second_stage = self._second_stage(t, {**decision.values, **actual, **real})
        if not self._unsettled.has_room_for(decision, second_stage):
            self._settle_waiting()
        self._unsettled.decisions.append(decision)
        self._unsettled.states.append(actual)
        if second_stage is None:
            return {}
        self._unsettled.second_stages.append(second_stage)
        return actual | {name: second_stage[name].ravel() for name in second_stage.model.places}

    def runs(self) -> list[Run]:
        if self._unsettled.decisions:
            self._settle_waiting()
        return [Run.joined(self._parts)]

    def _plan(self, forecast: IntervalForecast, decided: Values) -> Floats | None:
        window, known = self._window, forecast.to_plan_from
        if window.balancing is None or known is None:
            return None
        t, median = forecast.interval.index, forecast.outcomes.median().pick(0)
        inputs = dispatch_inputs(window, t, median, decided["previous_mw"], self.extensions)
        solved = self._second_stage(t, {**decided, **inputs, STATE: known.projected})
        return window.balancing.next_plan(known, solved[OUTPUT].ravel())

    def _second_stage(self, t: int, inputs: Values) -> Solved:
        """Solve one interval's second stage, from the state that is among the inputs."""
        balancing = self._window.balancing
        offer = balancing.offer(t, inputs[STATE]) if balancing else None
        try:
            solved = self._recourse.solve({**inputs, **offer_inputs(balancing, offer)}, np.ones(1))
        except SolverError as error:
            raise self._failure(t, error) from None
        return with_equal_bids_shared(solved, balancing, offer) if balancing and offer else solved

    def _settle_waiting(self) -> None:
        decisions, states = self._unsettled.decisions, self._unsettled.states
        second_stages = self._unsettled.second_stages
        self._unsettled = _Unsettled()
        first = decisions[0].forecast.interval.index
        rows = slice(first, first + len(decisions))
        solved = Solved.side_by_side([decision.solved for decision in decisions])
        known = {name: values.T for name, values in solved.first_stage().items()}
        known.update({name: np.vstack([state[name] for state in states]) for name in states[0]})
        known.update(settlement_inputs(self._window, rows, self.extensions))
        if second_stages:
            settled = Solved.side_by_side(second_stages)
            settlement = settlement_of(settled, known)
            # These hold the balancers' real offers, and not those that the first stage saw.
            known = {name: settled[name].T for name in settled.model.inputs}
        else:
            parts = self._at_once_or_singly(partial(settle, self._recourse), known, rows)
            settlement = Settlement.joined(parts)
        price_per_mwh = np.concatenate(self._at_once_or_singly(self._price.per_mwh, known, rows))
        self._parts.append(self._run_of(decisions, solved, settlement, price_per_mwh, rows))

        values = settlement.values
        output_mw = values["dispatch_mw"] + sum(
            one.unit_output_mw(values) for one in self.extensions
        )
        self._ledger.add(rows, output_mw[None], values[OUTPUT][None] if OUTPUT in values else None)

    def _at_once_or_singly(
        self, solve: Callable[[Values], T], known: Values, rows: slice
    ) -> list[T]:
        try:
            return [solve(known)]
        except SolverError:
            # One by one, the interval that fails can be named. They may also all succeed.
            return [self._alone(solve, known, rows, i) for i in range(rows.stop - rows.start)]

    def _alone(self, solve: Callable[[Values], T], known: Values, rows: slice, i: int) -> T:
        try:
            return solve({name: values[[i]] for name, values in known.items()})
        except SolverError as error:
            raise self._failure(rows.start + i, error) from None

    def _failure(self, t: int, error: SolverError) -> SettlementError:
        return SettlementError(f"{self._name}, settlement, {self._window.name_of(t)}: {error}.")

    def _run_of(
        self,
        decisions: list[LpDecision],
        solved: Solved,
        settlement: Settlement,
        settled_per_mwh: Floats,
        rows: slice,
    ) -> Run:
        window, hours = self._window, self._window.hours
        weights = np.array([decision.forecast.outcomes.weights[0] for decision in decisions])
        duals = np.array([decision.duals for decision in decisions])
        expected_per_hour = (weights * solved.costs_per_hour()[1:].T).sum(axis=1)
        committed_cost = window.no_load_cost[rows] + window.start_cost[rows]
        columns: dict[str, Floats] = {}
        for extension in self.extensions:
            columns.update(extension.columns(settlement.values))
        return Run(
            time=window.time[rows],
            first_stage_cost=settlement.first_stage_per_hour * hours + committed_cost,
            second_stage_cost=settlement.second_stage_per_hour * hours,
            expected_second_stage_cost=expected_per_hour * hours,
            dispatch_mw=settlement.values["dispatch_mw"].sum(axis=1),
            unserved_mw=settlement.unserved_mw.sum(axis=1),
            spill_mw=settlement.spill_mw,
            excess_mw=settlement.excess_mw,
            price_per_mwh=solved.price_per_mwh(duals.T).T,
            settled_price_per_mwh=settled_per_mwh,
            unserved_by_bus_mw=settlement.unserved_mw,
            spill_by_plant_mw=settlement.spill_by_plant_mw,
            flow_mw=settlement.flow_mw,
            extra_columns=columns | window.commitment_costs(rows),
        )


def _sorted_by_supply(forecast: IntervalForecast) -> IntervalForecast:
    """Sort the scenarios, which keeps the last interval's basis close to optimal."""
    outcomes = forecast.outcomes
    order = outcomes.net_supply_mw[0].argsort(kind="stable")
    in_order = Outcomes(
        outcomes.available_mw[:, order],
        outcomes.load_error_mw[:, order],
        outcomes.weights[:, order],
    )
    return replace(forecast, errors_mw=forecast.errors_mw[:, order], outcomes=in_order)
