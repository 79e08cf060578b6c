"""The paper's model on the copper plate, solved by the merit order for many replications in step.

Arrays have the replications on their first axis.
"""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from scenario_dispatch.arrays import Floats
from scenario_dispatch.dispatch.by_lp import bridged, located, model_inputs
from scenario_dispatch.dispatch.merit_fit import fits
from scenario_dispatch.dispatch.problem import Problem, Stage
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.solved import Solved
from scenario_dispatch.error_models.student import ErrorModel
from scenario_dispatch.errors import SolverError, StudyError
from scenario_dispatch.merit_order import recourse_cost
from scenario_dispatch.progress import progress
from scenario_dispatch.strategies.base import Interval, Strategy, Together, checked, interval_at
from scenario_dispatch.window import Window

AUDITS = 12  # intervals of each window that HiGHS solves too
NOISE_MW = 1e-7
# Each unit's output, the expected recourse cost in $/h, and the price.
Optimum = tuple[Floats, Floats, Floats]


def alone(strategy: Strategy, rng: np.random.Generator) -> Together:
    """Any strategy, as a single replication."""

    def one(interval: Interval) -> tuple[Floats, Floats]:
        scenarios = checked(strategy(interval, rng), 1)
        return scenarios.errors_mw.T, scenarios.weights[None]

    return one


class MeritRuns:
    def __init__(self, problem: Problem, window: Window, error_model: ErrorModel) -> None:
        self._window, self._errors, self._costs = window, error_model, problem.costs
        self._fits, self._stage = cache(partial(fits, problem)), Stage(problem)
        model = problem.compiled(1)
        ranked = model.base_cost[model.first_stage["dispatch_mw"]]  # with the model's tie-break
        self._order = ranked.argsort(kind="stable")
        self._place, self._offers = self._order.argsort(), np.append(ranked[self._order], np.inf)
        self.solvers: set[str] = set()

    def run(self, strategy: Together, count: int, name: str) -> list[Run]:
        window, length = self._window, len(self._window.time)
        unit_cost, every = window.system.units.cost_per_mwh, -(-length // AUDITS)
        kept, previous_mw = np.empty((4, count, length)), None
        for t in progress(range(length), name):
            try:
                shown_mw = previous_mw[0] if previous_mw is not None and count == 1 else previous_mw
                interval = interval_at(window, t, self._errors.at(t), self._costs, shown_mw)
                errors_mw, weights = strategy(interval)
                wind_mw, weights = bridged(window, t, interval.available_mw(errors_mw), weights)
                optimum = self._fits(weights.shape[1]) and self._solve(interval, wind_mw, weights)
                self.solvers.add("merit order" if optimum else "highs")
                if not optimum:
                    optimum = self._by_lp(t, previous_mw, wind_mw, weights, range(count))
                elif t % every == every // 2:
                    self._audit(t, previous_mw, wind_mw, weights, optimum, t // every % count)
            except StudyError as error:
                raise located(error, name, window, t) from None
            previous_mw, expected, price = optimum
            kept[:, :, t] = previous_mw.sum(axis=1), previous_mw @ unit_cost, expected, price
        return [self._settled(*kept[:, i]) for i in range(count)]

    def _solve(self, interval: Interval, wind_mw: Floats, weights: Floats) -> Optimum | None:
        """Output rises until the next MW costs more than it is expected to save.

        None if a unit cannot keep to its limits, which is for HiGHS to say.
        """
        costs, load_mw, (count, size) = self._costs, interval.load_mw, wind_mw.shape
        lower_mw, upper_mw = interval.limits_mw()
        room_mw, rows = (upper_mw - lower_mw)[..., self._order], np.arange(count)[:, None]
        if room_mw.min() < -NOISE_MW:
            return None
        supply_mw = np.empty((count, len(self._offers)))  # with none, one, two... at their most
        supply_mw[:, 0], supply_mw[:, 1:] = lower_mw.sum(axis=-1), room_mw
        supply_mw.cumsum(axis=1, out=supply_mw)

        # Above each `level_mw` of load less output, one more MW of output saves `worth`: first by
        # adding to the excess, then by displacing wind, then by serving one more scenario.
        order, wind_rate = wind_mw.argsort(axis=1), costs.wind - costs.spill
        level_mw, worth = np.zeros((count, size + 2)), np.zeros((count, size + 2))
        level_mw[:, 0], level_mw[:, 2:] = -np.inf, wind_mw[rows, order]
        weights[rows, order].cumsum(axis=1, out=worth[:, 2:])
        mass = worth[:, -1:].copy()
        worth = (costs.loss_of_load - wind_rate) * worth + wind_rate * mass
        worth[:, :1] = -costs.excess * mass
        offered_mw = supply_mw[rows, self._offers.searchsorted(worth)]
        total_mw = np.minimum(offered_mw, load_mw - level_mw).max(axis=1, keepdims=True)

        taken_mw = np.minimum(np.maximum(total_mw - supply_mw[:, :-1], 0.0), room_mw)
        expected = (weights * recourse_cost(load_mw - total_mw, wind_mw, costs)).sum(axis=1)
        next_unit = (supply_mw[:, 1:] <= total_mw + NOISE_MW).sum(axis=1)
        last_level = (level_mw <= load_mw - total_mw + NOISE_MW).sum(axis=1) - 1
        price = np.minimum(self._offers[next_unit], worth[rows[:, 0], last_level])
        return lower_mw + taken_mw[:, self._place], expected, price

    def _by_lp(
        self,
        t: int,
        previous_mw: Floats | None,
        wind_mw: Floats,
        weights: Floats,
        which: Sequence[int],
    ) -> Optimum:
        found = []
        for i in which:
            before_mw = None if previous_mw is None else previous_mw[i]
            inputs = model_inputs(self._window, t, wind_mw[i], before_mw)
            solver = self._stage.solve(inputs, weights[i])
            solved = Solved(solver.model, self._stage.grid, solver.values.copy())
            expected = weights[i] @ solved.costs_per_hour()[1:, 0]
            price = solved.price_per_mwh(solver.duals()[:, None]).item()
            found.append((solved["dispatch_mw"][:, 0], expected, price))
        outputs_mw, expectations, prices = map(np.array, zip(*found, strict=True))
        return outputs_mw, expectations, prices

    def _audit(
        self,
        t: int,
        previous_mw: Floats | None,
        wind_mw: Floats,
        weights: Floats,
        optimum: Optimum,
        i: int,
    ) -> None:
        """The recourse's closed form is audited with it, and the settlement uses the same."""
        output_mw, expected, _ = self._by_lp(t, previous_mw, wind_mw, weights, [i])
        ranked = self._offers[self._place]
        ours, theirs = optimum[0][i] @ ranked + optimum[1][i], output_mw[0] @ ranked + expected[0]
        if not abs(ours - theirs) <= 1e-2 + 1e-7 * abs(theirs):
            raise SolverError(
                f"the merit order costs {ours:,.2f} $/h, and the model's optimum {theirs:,.2f}. "
                "Set `solver: highs`, and please report this"
            )

    def _settled(self, output_mw: Floats, per_hour: Floats, expected: Floats, price: Floats) -> Run:
        window, none = self._window, np.zeros(len(output_mw))
        residual_mw, wind_mw = window.total_load_mw - output_mw, window.wind_mw[:, 0]
        unserved_mw = np.maximum(residual_mw - wind_mw, 0.0)
        return Run(
            time=window.time,
            first_stage_cost=per_hour * window.hours + window.no_load_cost + window.start_cost,
            second_stage_cost=recourse_cost(residual_mw, wind_mw, self._costs) * window.hours,
            expected_second_stage_cost=expected * window.hours,
            dispatch_mw=output_mw,
            unserved_mw=unserved_mw,
            spill_mw=wind_mw - np.clip(residual_mw, 0.0, wind_mw),
            excess_mw=np.maximum(-residual_mw, 0.0),
            price_per_mwh=price[:, None],
            unserved_by_bus_mw=unserved_mw[:, None],
            flow_mw=np.zeros((len(none), 0)),
            reserve_mw=none,
            deployed_mw=none,
            reserve_cost=none,
            deployment_cost=none,
            no_load_cost=window.no_load_cost,
            start_cost=window.start_cost,
        )
