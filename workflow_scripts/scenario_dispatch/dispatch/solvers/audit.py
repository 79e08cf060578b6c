"""HiGHS on the copper plate: it audits the merit order, and solves what the merit order cannot."""

from collections.abc import Iterable
from functools import cache, partial

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.data.merit_order import offer_per_mwh
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.decision import IntervalForecast
from scenario_dispatch.dispatch.inputs import dispatch_inputs, offer_inputs
from scenario_dispatch.dispatch.solvers.merit import Optimum
from scenario_dispatch.dispatch.solvers.merit_check import suits_merit_order
from scenario_dispatch.dispatch.solvers.problem import Problem, Stage
from scenario_dispatch.dispatch.solvers.samples import Sample
from scenario_dispatch.dispatch.solvers.solved import Solved
from scenario_dispatch.dispatch.state import State
from scenario_dispatch.errors import SolverError
from scenario_dispatch.strategies.outcomes import Outcomes


class PlateLP:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._stage = Stage(problem)
        self.suits_merit_order = cache(partial(suits_merit_order, problem))

    def solve(self, window: Window, forecast: IntervalForecast, state: State) -> Optimum:
        """Solve each replication. The arrays have the replications on their first axis."""
        interval, outcomes = forecast.interval, forecast.outcomes
        output_mw, expected_per_hour, price_per_mwh = [], [], []
        for i, weights in enumerate(outcomes.weights):
            previous_mw = None if state.output_mw is None else state.output_mw[i]
            offer = interval.offer and interval.offer.of_replication(i)
            solved = self._solve_one(window, interval.index, previous_mw, offer, outcomes.pick(i))
            output_mw.append(solved["dispatch_mw"][:, 0])
            expected_per_hour.append(weights @ solved.costs_per_hour()[1:, 0])
            price_per_mwh.append(solved.price_per_mwh(self._stage.duals()[:, None])[0, 0])
        return Optimum(np.array(output_mw), np.array(expected_per_hour), np.array(price_per_mwh))

    def audit(self, window: Window, samples: Iterable[Sample], name: str) -> None:
        """Raise an error if HiGHS finds another optimum for a sample.

        This also checks the second stage's closed form, which settlement uses too.
        """
        for sample in samples:
            if fault := self._fault_of(window, sample):
                interval = window.name_of(sample.index)
                raise SolverError(f"{name}, {interval}: {fault}. Set `solver: highs`.")

    def _fault_of(self, window: Window, sample: Sample) -> str | None:
        units, weights = window.system.units, sample.outcomes.weights
        scenarios = len(weights)
        solved = self._solve_one(
            window, sample.index, sample.previous_mw, sample.offer, sample.outcomes
        )
        offered_per_hour = units.by_segment(solved["dispatch_mw"][:, 0]) @ offer_per_mwh(units)
        bids_per_hour = solved.model.bids.expected_per_hour(solved.values, weights)[0]
        by_highs = offered_per_hour + weights @ solved.costs_per_hour()[1:, 0] + bids_per_hour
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
        self,
        window: Window,
        t: int,
        previous_mw: Floats | None,
        offer: Offer | None,
        outcomes: Outcomes,
    ) -> Solved:
        extensions = self._problem.extensions
        inputs = dispatch_inputs(window, t, outcomes, previous_mw, extensions)
        inputs.update(offer_inputs(window.balancing, offer))
        return self._stage.solve(inputs, outcomes.weights)
