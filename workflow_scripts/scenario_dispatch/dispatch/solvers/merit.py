"""The paper's model on the copper plate, solved by the merit order for many replications at once.

Arrays have the replications on their first axis. Pyomo takes longer to import than a week takes to
solve here, so it is loaded only if an interval has to go to HiGHS.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.common.progress import progress
from scenario_dispatch.data.merit_order import offer_per_mwh, recourse_cost
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.solvers.inputs import Decision, Outcomes, Watcher, located
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.base import BatchedStrategy, Strategy, checked
from scenario_dispatch.strategies.interval import Interval, interval_at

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
    scenarios: Floats  # one sample's after another: the available MW, any extra load, the weight

    @classmethod
    def of(cls, rows: Sequence[tuple[int, float, Floats, Outcomes]] = ()) -> "Samples":
        index, cost, previous_mw, outcomes = list(zip(*rows, strict=True)) or [()] * 4
        return cls(
            np.array(index, np.int64),
            np.array([len(one.weights) for one in outcomes], np.int64),
            np.array(cost),
            np.array(previous_mw),
            np.vstack([np.column_stack(one) for one in outcomes] or [np.zeros(0)]),
        )

    def outcomes(self, sample: int) -> Outcomes:
        rows = self.scenarios[self.size[:sample].sum() :][: self.size[sample]]
        return Outcomes(rows[:, :1], rows[:, 1:-1], rows[:, -1])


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
        scenarios = checked(strategy(interval, rng), interval)
        return scenarios.errors_mw[None], scenarios.weights[None]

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
        self._lp, self._fits, self._units = lp, fits, window.system.units
        self._offer_per_mwh = offer_per_mwh(self._units)
        self._order = self._offer_per_mwh.argsort(kind="stable")
        self._place = self._order.argsort()
        self._offers = np.append(self._offer_per_mwh[self._order], np.inf)
        self.solvers: set[str] = set()
        self.samples = Samples.of()  # of the last run

    def run(
        self, strategy: BatchedStrategy, count: int, name: str, watch: Watcher | None = None
    ) -> list[Run]:
        window, length = self._window, len(self._window.time)
        units, every = self._units, -(-length // AUDITS)
        kept, previous_mw = np.empty((4, count, length)), None
        samples: list[tuple[int, float, Floats, Outcomes]] = []
        for t in progress(range(length), name):
            try:
                shown_mw = previous_mw[0] if previous_mw is not None and count == 1 else previous_mw
                interval = interval_at(window, t, self._errors.at(t), self._costs, shown_mw)
                errors_mw, weights = strategy(interval)
                outcomes = Outcomes.of(interval, errors_mw, weights)
                optimum = self._fits(outcomes.weights.shape[1]) and self._solve(interval, outcomes)
                self.solvers.add("merit order" if optimum else "highs")
                if not optimum:
                    optimum = self._lp().solve(window, t, previous_mw, outcomes)
                elif t % every == every // 2 and previous_mw is not None:
                    i = t // every % count
                    cost = units.by_segment(optimum[0][i]) @ self._offer_per_mwh + optimum[1][i]
                    samples.append((t, cost, previous_mw[i], outcomes.pick(i)))
            except StudyError as error:
                raise located(error, name, window, t) from None
            previous_mw, expected, price = optimum
            if watch:
                output_mw = previous_mw[0]
                watch(Decision(interval, errors_mw[0], outcomes.pick(0), output_mw, 0 * output_mw))
            kept[:, :, t] = (
                previous_mw.sum(axis=1),
                units.cost_per_hour(previous_mw),
                expected,
                price,
            )
        self.samples = Samples.of(samples)
        return [self._settled(*kept[:, i]) for i in range(count)]

    def _solve(self, interval: Interval, outcomes: Outcomes) -> Optimum | None:
        """Output rises until the next MW costs more than it is expected to save.

        None if a unit cannot keep to its limits, which is for HiGHS to say.
        """
        costs, load_mw, weights = self._costs, interval.load_mw, outcomes.weights
        wind_mw, extra_mw, count = (
            outcomes.available_mw[..., 0],
            outcomes.extra_load_mw,
            len(weights),
        )
        lower_mw, upper_mw = map(self._units.by_segment, interval.limits_mw())
        room_mw, rows = (upper_mw - lower_mw)[..., self._order], np.arange(count)[:, None]
        if room_mw.min() < -NOISE_MW:
            return None
        supply_mw = np.empty((count, len(self._offers)))  # with none, one, two... at their most
        supply_mw[:, 0], supply_mw[:, 1:] = lower_mw.sum(axis=-1), room_mw
        supply_mw.cumsum(axis=1, out=supply_mw)

        level_mw, worth = self._worth(wind_mw, extra_mw, weights)
        offered_mw = supply_mw[rows, self._offers.searchsorted(worth)]
        total_mw = np.minimum(offered_mw, load_mw - level_mw).max(axis=1, keepdims=True)

        taken_mw = np.minimum(np.maximum(total_mw - supply_mw[:, :-1], 0.0), room_mw)
        residual_mw = load_mw - total_mw + (extra_mw[..., 0] if extra_mw.size else 0.0)
        expected = (weights * recourse_cost(residual_mw, wind_mw, costs)).sum(axis=1)
        next_unit = (supply_mw[:, 1:] <= total_mw + NOISE_MW).sum(axis=1)
        last_level = (level_mw <= load_mw - total_mw + NOISE_MW).sum(axis=1) - 1
        price = np.minimum(self._offers[next_unit], worth[rows[:, 0], last_level])
        return self._units.by_unit(lower_mw + taken_mw[:, self._place]), expected, price

    def _worth(self, wind_mw: Floats, extra_mw: Floats, weights: Floats) -> tuple[Floats, Floats]:
        """Above each level of forecast load less output, one more MW of output saves its `worth`.

        In a scenario it first adds to the excess, then displaces wind, and then serves load.
        """
        costs, (count, size), wind_rate = (
            self._costs,
            weights.shape,
            self._costs.wind - self._costs.spill,
        )
        mass, steps = weights.sum(axis=1, keepdims=True), size if extra_mw.size else 1
        level_mw, rise = np.empty((2, count, 1 + steps + size))
        level_mw[:, 0], rise[:, :1] = -np.inf, -costs.excess * mass
        level_mw[:, 1:-size] = -extra_mw[..., 0] if extra_mw.size else 0.0
        rise[:, 1:-size] = (costs.excess + wind_rate) * (weights if extra_mw.size else mass)
        level_mw[:, -size:] = wind_mw + level_mw[:, 1:-size]
        rise[:, -size:] = (costs.loss_of_load - wind_rate) * weights
        order = level_mw.argsort(axis=1) + level_mw.shape[1] * np.arange(count)[:, None]
        return level_mw.take(order), rise.take(order).cumsum(axis=1)

    def _settled(self, output_mw: Floats, per_hour: Floats, expected: Floats, price: Floats) -> Run:
        window, none = self._window, np.zeros(len(output_mw))
        residual_mw, wind_mw = window.total_load_mw - output_mw, window.plant_mw.sum(axis=1)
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
