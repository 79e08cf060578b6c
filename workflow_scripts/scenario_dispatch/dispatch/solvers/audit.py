"""HiGHS on the copper plate, for intervals that the merit order cannot solve and for its audit."""

from functools import cache, partial

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.merit_order import offer_per_mwh
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.solvers.inputs import Outcomes, located, model_inputs
from scenario_dispatch.dispatch.solvers.merit import Optimum, Samples
from scenario_dispatch.dispatch.solvers.merit_check import fits
from scenario_dispatch.dispatch.solvers.problem import Problem, Stage
from scenario_dispatch.dispatch.solvers.solved import Solved
from scenario_dispatch.errors import SolverError


class PlateLP:
    def __init__(self, problem: Problem) -> None:
        self._problem, self._stage = problem, Stage(problem)
        self.fits = cache(partial(fits, problem))

    def solve(
        self, window: Window, t: int, previous_mw: Floats | None, outcomes: Outcomes
    ) -> Optimum:
        """Arrays have the replications on their first axis."""
        found, weights = [], outcomes.weights
        for i in range(len(weights)):
            before_mw = None if previous_mw is None else previous_mw[i]
            solver = self._stage.solve(
                model_inputs(window, t, outcomes.pick(i), before_mw), weights[i]
            )
            solved = Solved(solver.model, self._stage.grid, solver.values.copy())
            expected = weights[i] @ solved.costs_per_hour()[1:, 0]
            price = solved.price_per_mwh(solver.duals()[:, None]).item()
            found.append((solved["dispatch_mw"][:, 0], expected, price))
        outputs_mw, expectations, prices = map(np.array, zip(*found, strict=True))
        return outputs_mw, expectations, prices

    def audit(self, window: Window, samples: Samples, name: str) -> None:
        """This covers the recourse's closed form, which the settlement uses too."""
        offers = offer_per_mwh(units := window.system.units)
        for i, t in enumerate(samples.index.tolist()):
            size, ours = int(samples.size[i]), samples.cost_per_hour[i]
            outcomes = samples.outcomes(i).pick(None)
            output_mw, expected, _ = self.solve(window, t, samples.previous_mw[[i]], outcomes)
            theirs = units.by_segment(output_mw[0]) @ offers + expected[0]
            if not abs(ours - theirs) <= 1e-2 + 1e-7 * abs(theirs):
                fault = (
                    f"the merit order costs {ours:,.2f} $/h, and the model's optimum {theirs:,.2f}"
                )
            elif not self.fits(size):
                fault = (
                    f"with {size} scenarios, model.py is not the model that the merit order solves"
                )
            else:
                continue
            raise located(SolverError(f"{fault}. Set `solver: highs`"), name, window, t)
