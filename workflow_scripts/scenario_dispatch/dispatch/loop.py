"""The simulation: for each interval, forecast, decide, settle and advance the state."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from scenario_dispatch.common.progress import progress
from scenario_dispatch.data.balancer import KnownState
from scenario_dispatch.data.balancing import STATE
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.decision import Decision, IntervalForecast
from scenario_dispatch.dispatch.extension import Values
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.state import Carrier, State
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.errors import SettlementError, StudyError
from scenario_dispatch.strategies.batches import BatchedStrategy
from scenario_dispatch.strategies.interval import interval_at


class Solver(Protocol):
    """Solves both stages for one pass through a window."""

    @property
    def extensions(self) -> Sequence[Carrier]: ...

    def decide(self, forecast: IntervalForecast, state: State) -> Decision: ...

    def settle(self, decision: Decision, state: State) -> Values:
        """Return the model's values at the real wind and load.

        If no state follows from them, a solver may return none, and settle many intervals at once.
        """

    def runs(self) -> list[Run]:
        """Settle what is left, and return a run for each replication."""


@dataclass(frozen=True)
class Forecaster:
    """Makes each interval's scenarios, from what is known when it is dispatched."""

    window: Window
    error_model: ErrorModel
    costs: Costs
    strategy: BatchedStrategy
    has_foresight: bool = False  # the strategy is `perfect`, which knows the latest state too

    @property
    def lead_intervals(self) -> int:
        return 1 if self.has_foresight else self.window.observed.lead

    def forecast(self, t: int, state: State) -> IntervalForecast:
        previous_mw = state.output_mw
        if previous_mw is not None and len(previous_mw) == 1:
            previous_mw = previous_mw[0]  # a single run has no axis of replications
        errors, known = self.error_model.at(t), self._known_of_balancers(state)
        interval = interval_at(self.window, t, errors, self.costs, previous_mw, known)
        errors_mw, weights = self.strategy(interval)
        if self.window.uses_actual_values[t]:
            # After a break the forecast is the real value, and every strategy dispatches on it.
            shares = weights / weights.sum(axis=-1, keepdims=True)
            outcomes = interval.outcomes(np.zeros_like(errors_mw), shares)
        else:
            outcomes = interval.outcomes(errors_mw, weights)
        return IntervalForecast(interval, errors_mw, outcomes, known if self._needs_plan else None)

    @property
    def _needs_plan(self) -> bool:
        balancing = self.window.balancing
        if balancing is None or self.has_foresight:
            return False
        return balancing.needs_plan(self.lead_intervals)

    def _known_of_balancers(self, state: State) -> KnownState | None:
        if self.window.balancing is None:
            return None
        if self.has_foresight:
            return KnownState.exactly(state.actual[STATE])
        return self.window.balancing.known_state(state.known[STATE], state.plans)


def dispatch_window(forecaster: Forecaster, solver: Solver, name: str) -> Iterator[Decision]:
    """Yield each interval's decision. `name` is for messages."""
    window = forecaster.window
    state = State.first(solver.extensions, forecaster.lead_intervals)
    for t in progress(range(len(window.time)), name):
        try:
            forecast = forecaster.forecast(t, state)
            decision = solver.decide(forecast, state)
            settlement = solver.settle(decision, state)
            state = state.after(decision, settlement, solver.extensions)
        except SettlementError:
            raise  # it names its own interval, which may be an earlier one
        except StudyError as error:
            raise type(error)(f"{name}, {window.name_of(t)}: {str(error).rstrip('.')}.") from None
        yield decision
