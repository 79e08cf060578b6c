"""HiGHS on the copper plate: it audits the merit order, and solves what the merit order cannot."""

from collections.abc import Iterable
from functools import cache, partial

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.merit_order import offer_per_mwh
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.inputs import dispatch_inputs
from scenario_dispatch.dispatch.solvers.merit import Optimum
from scenario_dispatch.dispatch.solvers.merit_check import suits_merit_order
from scenario_dispatch.dispatch.solvers.problem import Problem, Stage
from scenario_dispatch.dispatch.solvers.samples import Sample
from scenario_dispatch.errors import SolverError
from scenario_dispatch.strategies.outcomes import Outcomes


class PlateLP:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._stage = Stage(problem)
        self.suits_merit_order = cache(partial(suits_merit_order, problem))

    def solve(
        self, window: Window, t: int, previous_mw: Floats | None, outcomes: Outcomes
    ) -> Optimum:
        """Solve each replication. The arrays have the replications on their first axis."""
        optima = [
            self._solve_one(
                window, t, None if previous_mw is None else previous_mw[i], outcomes.pick(i)
            )
            for i in range(len(outcomes.weights))
        ]
        return Optimum(
            output_mw=np.concatenate([one.output_mw for one in optima]),
            expected_per_hour=np.concatenate([one.expected_per_hour for one in optima]),
            price_per_mwh=np.concatenate([one.price_per_mwh for one in optima]),
        )

    def audit(self, window: Window, samples: Iterable[Sample], name: str) -> None:
        """Raise an error if HiGHS finds another optimum for a sample.

        This also checks the second stage's closed form, which settlement uses too.
        """
        for sample in samples:
            if fault := self._fault_of(window, sample):
                interval = window.name_of(sample.index)
                raise SolverError(f"{name}, {interval}: {fault}. Set `solver: highs`.")

    def _fault_of(self, window: Window, sample: Sample) -> str | None:
        units, scenarios = window.system.units, len(sample.outcomes.weights)
        optimum = self._solve_one(window, sample.index, sample.previous_mw, sample.outcomes)
        offered_per_hour = units.by_segment(optimum.output_mw[0]) @ offer_per_mwh(units)
        by_highs = offered_per_hour + optimum.expected_per_hour[0]
        by_merit_order = sample.optimum_per_hour
        if not abs(by_merit_order - by_highs) <= 1e-2 + 1e-7 * abs(by_highs):
            return (
                f"the merit order costs {by_merit_order:,.2f} $/h, and the model's optimum "
                f"{by_highs:,.2f}"
            )
        if not self.suits_merit_order(scenarios):
            return (
                f"with {scenarios} scenarios, the model is not the one that the merit order solves"
            )
        return None

    def _solve_one(
        self, window: Window, t: int, previous_mw: Floats | None, outcomes: Outcomes
    ) -> Optimum:
        inputs = dispatch_inputs(window, t, outcomes, previous_mw, self._problem.extensions)
        solved = self._stage.solve(inputs, outcomes.weights)
        return Optimum(
            output_mw=solved["dispatch_mw"].T,
            expected_per_hour=outcomes.weights @ solved.costs_per_hour()[1:],
            price_per_mwh=solved.price_per_mwh(self._stage.duals()[:, None])[0],
        )
