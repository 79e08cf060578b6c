"""Dispatching a window in the quickest way that is exact.

What needs Pyomo is imported on first use, so a job that the merit order solves never loads it.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.solvers.inputs import Watcher
from scenario_dispatch.dispatch.solvers.merit import (
    MeritRuns,
    ModelCheck,
    as_batch_of_one,
    why_not_merit_order,
)
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.base import BatchedStrategy, Strategy

if TYPE_CHECKING:
    from scenario_dispatch.dispatch.solvers.audit import PlateLP
    from scenario_dispatch.dispatch.solvers.problem import Problem


class Simulator:
    """Runs of one window share it, so that the model is compiled once."""

    def __init__(
        self,
        window: Window,
        error_model: ErrorModel,
        costs: Costs,
        solver: str,
        name: str,
        check: ModelCheck | None = None,
    ) -> None:
        """A caller that has checked the model already must also audit `merit.samples`."""
        error_model = error_model.through(window.is_night)
        plants, rows = error_model.location_mw.shape[1], error_model.rows
        if plants != len(window.series) or rows not in (1, len(window.time)):
            raise StudyError(
                f"{name}: the error model was fitted for another window or network. "
                "Make it with `make_error_model(window, ...)`, or with `per_plant` on the network."
            )
        if error_model.lead != window.observed.lead:
            raise StudyError(
                f"{name}: the error model is for a lead of {error_model.lead}, and the window has "
                f"{window.observed.lead}. Make it with `make_error_model(window, ...)`."
            )
        if solver not in ("auto", "highs"):
            raise StudyError(f"solver: must be 'auto' or 'highs', not {solver!r}.")
        self._window, self._errors, self._costs, self._given = window, error_model, costs, check
        self.why_lp = (
            "`solver` says so" if solver == "highs" else why_not_merit_order(window, costs)
        )
        if not self.why_lp and self.check.is_edited:
            self.why_lp = "the model is not the paper's"
        self.watch: Watcher | None = None  # is shown each decision of the first run
        self.merit: MeritRuns | None = None
        if not self.why_lp:
            self.merit = MeritRuns(
                window,
                error_model,
                costs,
                lambda: self._plate_lp,
                lambda size: check is not None or self._plate_lp.fits(size),
            )

    @cached_property
    def problem(self) -> "Problem":
        from scenario_dispatch.dispatch.solvers.problem import Problem

        return Problem(self._window.system, self._costs)

    @cached_property
    def check(self) -> ModelCheck:
        if self._given:
            return self._given
        from scenario_dispatch.dispatch.solvers.merit_check import check_model

        return check_model(self.problem)

    @cached_property
    def _plate_lp(self) -> "PlateLP":
        from scenario_dispatch.dispatch.solvers.audit import PlateLP

        return PlateLP(self.problem)

    @property
    def solvers(self) -> list[str]:
        """Those that have dispatched so far."""
        return sorted(self.merit.solvers) if self.merit else ["highs"]

    def run(self, strategy: Strategy, rng: np.random.Generator, name: str) -> Run:
        if self.merit:
            return self.run_batch(as_batch_of_one(strategy, rng), 1, name)[0]
        from scenario_dispatch.dispatch.solvers.lp import run_lp

        return run_lp(self.problem, self._window, self._errors, strategy, rng, name, self.watch)

    def run_batch(self, strategy: BatchedStrategy, count: int, name: str) -> list[Run]:
        assert self.merit
        runs = self.merit.run(strategy, count, name, self.watch)
        if not self._given:
            self._plate_lp.audit(self._window, self.merit.samples, name)
        return runs
