"""The paper's model on the copper plate, solved by the merit order for many replications at once.

Arrays have the replications on their first axis. Pyomo takes longer to import than a week takes to
solve here, so it is loaded only if an interval has to go to HiGHS.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from scenario_dispatch.arrays import Floats, Ints
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.solvers.inputs import bridged, located
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.errors import StudyError
from scenario_dispatch.merit_order import offer_per_mwh, recourse_cost
from scenario_dispatch.progress import progress
from scenario_dispatch.strategies.base import (
    BatchedStrategy,
    Interval,
    Strategy,
    checked,
    interval_at,
)
from scenario_dispatch.system import Costs
from scenario_dispatch.window import Window

if TYPE_CHECKING:
    from scenario_dispatch.dispatch.solvers.audit import PlateLP

AUDITS = 12  # intervals of each window that HiGHS solves too
NOISE_MW = 1e-7
# Each unit's output, the expected recourse cost in $/h, and the price.
Optimum = tuple[Floats, Floats, Floats]


@dataclass(frozen=True)
class ModelCheck:
    """What compiling `model.py` has shown."""

    is_edited: bool


@dataclass(frozen=True)
class Samples:
    """Intervals as the merit order solved them, kept for the audit."""

    index: Ints  # (samples,) in the window
    size: Ints  # (samples,) N
    cost_per_hour: Floats  # (samples,) the optimum
    previous_mw: Floats  # (samples, units)
    wind_mw: Floats  # the scenarios of one sample after another
    weights: Floats

    @classmethod
    def of(cls, rows: Sequence[tuple[int, float, Floats, Floats, Floats]] = ()) -> "Samples":
        index, cost, previous_mw, wind_mw, weights = list(zip(*rows, strict=True)) or [()] * 5
        return cls(
            np.array(index, np.int64),
            np.array([len(one) for one in weights], np.int64),
            np.array(cost),
            np.array(previous_mw),
            np.concatenate([[], *wind_mw]),
            np.concatenate([[], *weights]),
        )


def why_not_merit_order(window: Window, costs: Costs) -> str | None:
    """None if it is exact, so long as the model is the paper's."""
    if window.system.is_network or costs.reserve is not None:
        return "the merit order knows neither lines nor reserves"
    if not -costs.excess <= costs.wind - costs.spill <= costs.loss_of_load:
        return "at these costs wind is not used just as far as it is needed"
    if min(window.min_mw.min(), window.load_mw.min()) < 0:
        return "a unit's output or the load can be negative"
    return None


def as_batch_of_one(strategy: Strategy, rng: np.random.Generator) -> BatchedStrategy:
    def one(interval: Interval) -> tuple[Floats, Floats]:
        scenarios = checked(strategy(interval, rng), 1)
        return scenarios.errors_mw.T, scenarios.weights[None]

    return one


class MeritRuns:
    def __init__(
        self,
        window: Window,
        error_model: ErrorModel,
        costs: Costs,
        lp: Callable[[], "PlateLP"],
        fits: Callable[[int], bool],
    ) -> None:
        """`fits(N)` says whether the model with N scenarios is the one that is solved here."""
        self._window, self._errors, self._costs = window, error_model, costs
        self._lp, self._fits, self._offer_per_mwh = (
            lp,
            fits,
            offer_per_mwh(window.system.units.cost_per_mwh),
        )
        self._order = self._offer_per_mwh.argsort(kind="stable")
        self._place = self._order.argsort()
        self._offers = np.append(self._offer_per_mwh[self._order], np.inf)
        self.solvers: set[str] = set()
        self.samples = Samples.of()  # of the last run

    def run(self, strategy: BatchedStrategy, count: int, name: str) -> list[Run]:
        window, length = self._window, len(self._window.time)
        unit_cost, every = window.system.units.cost_per_mwh, -(-length // AUDITS)
        kept, previous_mw = np.empty((4, count, length)), None
        samples: list[tuple[int, float, Floats, Floats, Floats]] = []
        for t in progress(range(length), name):
            try:
                shown_mw = previous_mw[0] if previous_mw is not None and count == 1 else previous_mw
                interval = interval_at(window, t, self._errors.at(t), self._costs, shown_mw)
                errors_mw, weights = strategy(interval)
                wind_mw, weights = bridged(window, t, interval.available_mw(errors_mw), weights)
                optimum = self._fits(weights.shape[1]) and self._solve(interval, wind_mw, weights)
                self.solvers.add("merit order" if optimum else "highs")
                if not optimum:
                    optimum = self._lp().solve(window, t, previous_mw, wind_mw, weights)
                elif t % every == every // 2 and previous_mw is not None:
                    i = t // every % count
                    cost = optimum[0][i] @ self._offer_per_mwh + optimum[1][i]
                    samples.append((t, cost, previous_mw[i], wind_mw[i], weights[i]))
            except StudyError as error:
                raise located(error, name, window, t) from None
            previous_mw, expected, price = optimum
            kept[:, :, t] = previous_mw.sum(axis=1), previous_mw @ unit_cost, expected, price
        self.samples = Samples.of(samples)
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
