"""The copper plate, solved by the merit order for many replications at once.

Arrays have the replications on their first axis. This module does not import Pyomo, because the
import takes longer than a week takes to solve.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.data.balancing import OUTPUT
from scenario_dispatch.data.merit_order import offer_per_mwh
from scenario_dispatch.data.system import Costs, System
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.decision import Decision, IntervalForecast
from scenario_dispatch.dispatch.extension import Values
from scenario_dispatch.dispatch.ledger import Ledger
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.solvers.balanced_stage import BalancedSecondStage
from scenario_dispatch.dispatch.solvers.samples import Sample
from scenario_dispatch.dispatch.solvers.second_stage import PlainSecondStage, SecondStage, Supplies
from scenario_dispatch.dispatch.state import State
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.outcomes import Outcomes

AUDITS = 12  # intervals of each window that HiGHS solves too
NOISE_MW = 1e-7


@dataclass(frozen=True)
class Optimum:
    output_mw: Floats  # (replications, units)
    expected_per_hour: Floats  # (replications,) the second stage's cost over the scenarios
    price_per_mwh: Floats  # (replications,)


class Fallback(Protocol):
    """HiGHS, for the intervals that the merit order cannot solve."""

    def is_needed(self, scenarios: int) -> bool:
        """Say whether the model with that many scenarios differs from the merit order's."""

    def solve(self, forecast: IntervalForecast, state: State) -> Optimum: ...


def is_plain_plate(system: System, costs: Costs) -> bool:
    """Whether the model has neither lines nor reserves. HiGHS serves those, and all that is new."""
    return not system.is_network and costs.reserve is None


def why_not_merit_order(window: Window, costs: Costs) -> str | None:
    """Return None if the merit order is exact, provided that the model has not been edited."""
    if not is_plain_plate(window.system, costs):
        return "the merit order knows neither lines nor reserves"
    if not -costs.excess <= costs.wind - costs.spill <= costs.loss_of_load:
        return "at these costs, wind is not used just as far as it is needed"
    if min(window.min_mw.min(), window.load_mw.min()) < 0:
        return "a unit's output or the load can be negative"
    if window.balancing:
        lowest_per_mwh, highest_per_mwh = window.balancing.price_range_per_mwh
        if not -costs.excess < lowest_per_mwh <= highest_per_mwh < costs.loss_of_load:
            return "at these costs, balancing is not always cheaper than unserved load or excess"
    return None


class MeritSolver:
    """One pass through a window, for `count` replications."""

    def __init__(
        self, window: Window, costs: Costs, count: int, fallback: Fallback, ledger: Ledger
    ) -> None:
        self._window = window
        self._count = count
        self._fallback = fallback
        self._ledger = ledger
        # Of the extensions that the merit order solves, only balancing has a state.
        self.extensions = [window.balancing] if window.balancing else []
        self._second_stage: SecondStage = PlainSecondStage(window, costs)
        if window.balancing:
            self._second_stage = BalancedSecondStage(window, costs, window.balancing, count)
        self._units = window.system.units
        self._offer_per_mwh = offer_per_mwh(self._units)
        self._order = self._offer_per_mwh.argsort(kind="stable")  # the segments, cheapest first
        self._rank = self._order.argsort()
        self._sorted_offers = np.append(self._offer_per_mwh[self._order], np.inf)

        shape = count, len(window.time)
        self._dispatch_mw = np.empty(shape)
        self._fuel_per_hour = np.empty(shape)
        self._expected_per_hour = np.empty(shape)
        self._price_per_mwh = np.empty(shape)
        self.samples: list[Sample] = []
        self.methods: set[str] = set()  # "merit order", "highs" or both

    def decide(self, forecast: IntervalForecast, state: State) -> Decision:
        t, outcomes = forecast.interval.index, forecast.outcomes
        optimum = None
        if not self._fallback.is_needed(outcomes.weights.shape[1]):
            optimum = self._optimum(forecast.interval, outcomes)
        if optimum is None:
            self.methods.add("highs")
            optimum = self._fallback.solve(forecast, state)
        else:
            self.methods.add("merit order")
            self._keep_sample(forecast, state, optimum)
        self._dispatch_mw[:, t] = optimum.output_mw.sum(axis=1)
        self._fuel_per_hour[:, t] = self._units.cost_per_hour(optimum.output_mw)
        self._expected_per_hour[:, t] = optimum.expected_per_hour
        self._price_per_mwh[:, t] = optimum.price_per_mwh
        plan = self._second_stage.plan(forecast, self._dispatch_mw[:, t])
        return Decision(forecast, optimum.output_mw, {}, plan)

    def settle(self, decision: Decision, state: State) -> Values:
        interval = decision.forecast.interval
        t = interval.index
        values = self._second_stage.settle(interval, self._dispatch_mw[:, t], state)
        balancing_mw = values[OUTPUT][:, None] if values else None
        self._ledger.add(slice(t, t + 1), decision.output_mw[:, None], balancing_mw)
        return values

    def runs(self) -> list[Run]:
        return [self._settled(replication) for replication in range(self._count)]

    def _optimum(self, interval: Interval, outcomes: Outcomes) -> Optimum | None:
        """Raise the output until the next MW costs more than it is expected to save.

        Return None if a unit cannot keep to its limits, so that HiGHS reports it.
        """
        lower_mw = self._units.by_segment(interval.lower_mw)
        room_mw = (self._units.by_segment(interval.upper_mw) - lower_mw)[..., self._order]
        if room_mw.min() < -NOISE_MW:
            return None
        # The total output with none, one, two... of the segments at their upper limit.
        supply_mw = np.empty((self._count, len(self._sorted_offers)))
        supply_mw[:, 0] = lower_mw.sum(axis=-1)
        supply_mw[:, 1:] = room_mw
        supply_mw.cumsum(axis=1, out=supply_mw)

        load_mw, replications = interval.load_mw, np.arange(self._count)
        supplies = Supplies(self._sorted_offers, supply_mw)
        level_mw, saving_per_mwh = self._second_stage.savings(interval, outcomes, supplies)
        offered_mw = supplies.offered_mw(saving_per_mwh)
        total_mw = np.minimum(offered_mw, load_mw - level_mw).max(axis=1, keepdims=True)
        taken_mw = np.minimum(np.maximum(total_mw - supply_mw[:, :-1], 0.0), room_mw)

        # One more MW of load is met by the next segment, or else left to the second stage.
        next_segment = (supply_mw[:, 1:] <= total_mw + NOISE_MW).sum(axis=1)
        last_level = (level_mw <= load_mw - total_mw + NOISE_MW).sum(axis=1) - 1
        return Optimum(
            output_mw=self._units.by_unit(lower_mw + taken_mw[:, self._rank]),
            expected_per_hour=self._expected(interval, outcomes, total_mw),
            price_per_mwh=np.minimum(
                self._sorted_offers[next_segment], saving_per_mwh[replications, last_level]
            ),
        )

    def _expected(
        self, interval: Interval, outcomes: Outcomes, total_mw: Floats, with_bids: bool = False
    ) -> Floats:
        """Return the second stage's cost in $/h over the scenarios, at that total output."""
        residual_mw, wind_mw = interval.load_mw - total_mw, outcomes.available_mw[..., 0]
        if outcomes.load_error_mw.size:
            residual_mw = residual_mw + outcomes.load_error_mw[..., 0]
        loss_per_hour = self._second_stage.cost_per_hour(interval, residual_mw, wind_mw, with_bids)
        return np.asarray((outcomes.weights * loss_per_hour).sum(axis=1))

    def _keep_sample(self, forecast: IntervalForecast, state: State, optimum: Optimum) -> None:
        """Keep `AUDITS` evenly spaced intervals, from the replications in turn."""
        interval, outcomes, t = forecast.interval, forecast.outcomes, forecast.interval.index
        spacing = -(-len(self._window.time) // AUDITS)
        if t % spacing != spacing // 2 or state.output_mw is None:
            return
        i = t // spacing % self._count
        offered_per_hour = self._units.by_segment(optimum.output_mw[i]) @ self._offer_per_mwh
        total_mw = optimum.output_mw.sum(axis=1, keepdims=True)
        expected_per_hour = self._expected(interval, outcomes, total_mw, with_bids=True)[i]
        sample = Sample(
            index=t,
            previous_mw=state.output_mw[i],
            offer=(interval.offer or Offer.none()).of_replication(i),
            outcomes=outcomes.pick(i),
            optimum_per_hour=offered_per_hour + expected_per_hour,
        )
        self.samples.append(sample)

    def _settled(self, replication: int) -> Run:
        window, hours = self._window, self._window.hours
        dispatch_mw = self._dispatch_mw[replication]
        fuel_cost = self._fuel_per_hour[replication] * hours
        settled = self._second_stage.settled(replication, dispatch_mw)
        return Run(
            time=window.time,
            first_stage_cost=fuel_cost + window.no_load_cost + window.start_cost,
            second_stage_cost=settled.cost_per_hour * hours,
            expected_second_stage_cost=self._expected_per_hour[replication] * hours,
            dispatch_mw=dispatch_mw,
            unserved_mw=settled.unserved_mw,
            spill_mw=settled.spill_mw,
            excess_mw=settled.excess_mw,
            price_per_mwh=self._price_per_mwh[replication, :, None],
            settled_price_per_mwh=settled.price_per_mwh,
            unserved_by_bus_mw=settled.unserved_mw[:, None],
            spill_by_plant_mw=settled.spill_mw[:, None],
            flow_mw=np.zeros((len(window.time), 0)),
            extra_columns={**settled.columns, **window.commitment_costs(slice(None))},
        )
