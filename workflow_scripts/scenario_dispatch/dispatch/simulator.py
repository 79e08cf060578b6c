"""Choosing the quickest solver that is exact for a window, and running the loop with it.

Modules that need Pyomo are imported on first use, so the merit order's jobs never load it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from scenario_dispatch.data.observed import require_forecasts
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window, load_shares
from scenario_dispatch.dispatch.decision import Decision, IntervalForecast
from scenario_dispatch.dispatch.ledger import Ledger
from scenario_dispatch.dispatch.loop import Forecaster, Solver, dispatch_window
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.solvers.merit import MeritSolver, Optimum, why_not_merit_order
from scenario_dispatch.dispatch.solvers.samples import Sample
from scenario_dispatch.dispatch.solvers.second_stage import LITTLE_MORE_MW
from scenario_dispatch.dispatch.state import State
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.batches import BatchedStrategy

if TYPE_CHECKING:
    from scenario_dispatch.dispatch.solvers.audit import PlateLP
    from scenario_dispatch.dispatch.solvers.problem import Problem


class Simulator:
    """All runs of one window share a simulator, so that the model is compiled once."""

    def __init__(
        self,
        window: Window,
        error_model: ErrorModel,
        costs: Costs,
        solver: str,
        name: str,
        is_edited: bool | None = None,
        has_foresight: bool = False,
    ) -> None:
        """A caller that gives `is_edited` has checked the model, and must audit `samples` too.

        `has_foresight` is for `perfect`, whose first stage knows the latest state at any lead.
        """
        if solver not in ("auto", "highs"):
            raise StudyError(f"solver: must be 'auto' or 'highs', not {solver!r}.")
        require_forecasts(window.time, window.uses_actual_values)
        self._window = window
        self._error_model = error_model.for_window(window.is_night)
        self._costs = costs
        self._known_edited = is_edited
        self._has_foresight = has_foresight
        _require_match(window, self._error_model, name)
        self.why_lp = self._why_lp(solver)  # None if the merit order dispatches
        self.methods: set[str] = set()  # "merit order", "highs" or both, as they have been used
        self.samples: list[Sample] = []  # of the last batch of replications

    @cached_property
    def problem(self) -> "Problem":
        from scenario_dispatch.dispatch.solvers.problem import Problem

        return Problem(self._window.system, self._costs, self._window.balancing)

    @cached_property
    def is_edited(self) -> bool:
        """Whether the model differs from the one that the merit order and the strategies know."""
        if self._known_edited is not None:
            return self._known_edited
        from scenario_dispatch.dispatch.solvers.merit_check import is_edited

        return is_edited(self.problem)

    def run_batch(
        self, strategy: BatchedStrategy, count: int, name: str, keeps_units: bool = False
    ) -> list[Run]:
        """Run `count` replications at once. Only the merit order can run more than one."""
        ledger = Ledger(self._window, count, keeps_units)
        solver = self._new_solver(count, name, ledger)
        for _ in dispatch_window(self._forecaster(strategy), solver, name):
            pass
        if isinstance(solver, MeritSolver):
            self.methods |= solver.methods
            self.samples = solver.samples
            if self._known_edited is None:
                self._plate_lp.audit(self._window, self.samples, name)
        else:
            self.methods.add("highs")
        runs = [ledger.completed(self._priced(run), i) for i, run in enumerate(solver.runs())]
        if balancing := self._window.balancing:
            return [run.closed(balancing.closing_costs(run.extra_columns)) for run in runs]
        return runs

    def decisions(self, strategy: BatchedStrategy, name: str) -> Iterator[Decision]:
        """Yield the decisions of one replication, for as long as the caller asks."""
        solver = self._new_solver(1, name, Ledger(self._window, 1, keeps_units=False))
        return dispatch_window(self._forecaster(strategy), solver, name)

    def _priced(self, run: Run) -> Run:
        """A dispatch that knows the real values would know of one more MWh too, and serve it.

        Without foresight, it may still shed load that it had counted on a balancer to serve.
        """
        is_served = run.unserved_mw < LITTLE_MORE_MW
        knows = (self._window.uses_actual_values & is_served) | self._has_foresight
        dispatch_per_mwh = (run.price_per_mwh * load_shares(self._window.load_mw)).sum(axis=1)
        settled_per_mwh = np.where(knows, dispatch_per_mwh, run.settled_price_per_mwh)
        return replace(run, settled_price_per_mwh=settled_per_mwh)

    def _why_lp(self, solver: str) -> str | None:
        if solver == "highs":
            return "`solver` says so"
        if reason := why_not_merit_order(self._window, self._costs):
            return reason
        return "the model is not the paper's" if self.is_edited else None

    def _forecaster(self, strategy: BatchedStrategy) -> Forecaster:
        return Forecaster(
            self._window, self._error_model, self._costs, strategy, self._has_foresight
        )

    def _new_solver(self, count: int, name: str, ledger: Ledger) -> Solver:
        if self.why_lp is None:
            is_audited_later = self._known_edited is not None
            fallback = _Highs(self._window, lambda: self._plate_lp, is_audited_later)
            return MeritSolver(self._window, self._costs, count, fallback, ledger)
        from scenario_dispatch.dispatch.solvers.lp import LpSolver

        return LpSolver(self.problem, self._window, name, ledger)

    @cached_property
    def _plate_lp(self) -> "PlateLP":
        from scenario_dispatch.dispatch.solvers.audit import PlateLP

        return PlateLP(self.problem)


@dataclass(frozen=True)
class _Highs:
    """The merit order's fallback. It builds the LP only when that is used."""

    window: Window
    get_lp: Callable[[], "PlateLP"]
    is_audited_later: bool  # the audit then checks the model at each N

    def is_needed(self, scenarios: int) -> bool:
        return not (self.is_audited_later or self.get_lp().suits_merit_order(scenarios))

    def solve(self, forecast: IntervalForecast, state: State) -> Optimum:
        return self.get_lp().solve(self.window, forecast, state)


def _require_match(window: Window, error_model: ErrorModel, name: str) -> None:
    has_same_series = error_model.location_mw.shape[1] == len(window.series)
    if not has_same_series or error_model.rows not in (1, len(window.time)):
        raise StudyError(
            f"{name}: the error model was fitted for another window or network. "
            "Make it with `make_error_model(window, ...)`, or with `per_plant` on the network."
        )
    if error_model.lead != window.observed.lead:
        raise StudyError(
            f"{name}: the error model is for a lead of {error_model.lead}, and the window has "
            f"{window.observed.lead}. Make it with `make_error_model(window, ...)`."
        )
