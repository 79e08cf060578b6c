"""Dispatching a window in the quickest way that is exact."""

import numpy as np

from scenario_dispatch.dispatch.by_lp import run_by_lp
from scenario_dispatch.dispatch.by_merit import MeritRuns, alone
from scenario_dispatch.dispatch.merit_fit import why_not_merit_order
from scenario_dispatch.dispatch.problem import Problem
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.error_models.student import ErrorModel
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.base import Strategy
from scenario_dispatch.system import Costs
from scenario_dispatch.window import Window


def simulate(
    window: Window,
    error_model: ErrorModel,
    strategy: Strategy,
    costs: Costs | None = None,
    *,
    seed: int | np.random.Generator = 0,
    name: str = "run",
    solver: str = "auto",
) -> Run:
    """Dispatch `window` with the scenarios that `strategy(interval, rng)` returns."""
    simulator = Simulator(window, error_model, costs or Costs(), solver, name)
    return simulator.run(strategy, np.random.default_rng(seed), name)


class Simulator:
    """Runs of one window share it, so that the model is compiled once."""

    def __init__(
        self, window: Window, error_model: ErrorModel, costs: Costs, solver: str, name: str
    ) -> None:
        rows, plants = error_model.location_mw.shape
        if plants != len(window.capacity_mw) or rows not in (1, len(window.time)):
            raise StudyError(
                f"{name}: the error model was fitted for another window or network. "
                "Fit it with `per_plant=True` for network='dc', and without for the copper plate."
            )
        if solver not in ("auto", "highs"):
            raise StudyError(f"solver: must be 'auto' or 'highs', not {solver!r}.")
        self._window, self._errors = window, error_model
        self.problem = Problem(window.system, costs)
        self.why_lp = (
            "`solver` says so" if solver == "highs" else why_not_merit_order(self.problem, window)
        )
        self.merit = None if self.why_lp else MeritRuns(self.problem, window, error_model)

    @property
    def solvers(self) -> list[str]:
        """Those that have dispatched so far."""
        return sorted(self.merit.solvers) if self.merit else ["highs"]

    def run(self, strategy: Strategy, rng: np.random.Generator, name: str) -> Run:
        if self.merit:
            return self.merit.run(alone(strategy, rng), 1, name)[0]
        return run_by_lp(self.problem, self._window, self._errors, strategy, rng, name)
