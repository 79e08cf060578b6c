"""The merit order's second stage in the paper's model: wind, unserved load and excess.

Arrays have the replications on their first axis. A residual is the load less the first stage's
output.
"""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.merit_order import recourse_cost
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.decision import IntervalForecast
from scenario_dispatch.dispatch.extension import Values
from scenario_dispatch.dispatch.state import State
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.outcomes import Outcomes

LITTLE_MORE_MW = 1e-3  # the settled price is taken at this much more load


@dataclass(frozen=True)
class Supplies:
    """Each replication's supply curve in the first stage."""

    offer_per_mwh: Floats  # (segments + 1,) cheapest first; the last is infinite
    total_mw: Floats  # (replications, segments + 1) with none, one, two... of them at their limit

    def offered_mw(self, price_per_mwh: Floats) -> Floats:
        """Return the output that is cheaper than each price, (replications, prices)."""
        replications = np.arange(len(self.total_mw))[:, None]
        return self.total_mw[replications, self.offer_per_mwh.searchsorted(price_per_mwh)]


@dataclass(frozen=True)
class Settled:
    """One replication's second stage at the real wind and load. Each array is (intervals,)."""

    cost_per_hour: Floats
    unserved_mw: Floats
    spill_mw: Floats
    excess_mw: Floats
    price_per_mwh: Floats
    columns: Values = field(default_factory=dict)


class SecondStage(Protocol):
    def savings(
        self, interval: Interval, outcomes: Outcomes, supplies: Supplies
    ) -> tuple[Floats, Floats]:
        """Return levels of the forecast residual, and what one more MW of output saves above each.

        Both are (replications, levels), and rise from a level of minus infinity. They need to be
        right only around the optimum, where the savings cross `supplies`.
        """

    def cost_per_hour(
        self, interval: Interval, residual_mw: Floats, wind_mw: Floats, with_bids: bool = False
    ) -> Floats:
        """Return the cost of each scenario."""

    def plan(self, forecast: IntervalForecast, dispatch_mw: Floats) -> Floats | None:
        """Return that field of the `Decision`."""

    def settle(self, interval: Interval, dispatch_mw: Floats, state: State) -> Values:
        """Return the values that the next state follows from."""

    def settled(self, replication: int, dispatch_mw: Floats) -> Settled:
        """`dispatch_mw` is the replication's total output in each interval."""


@dataclass(frozen=True)
class PlainSecondStage:
    window: Window
    costs: Costs

    def savings(
        self, interval: Interval, outcomes: Outcomes, supplies: Supplies
    ) -> tuple[Floats, Floats]:
        """At the lowest levels, one more MW of output adds to a scenario's excess.

        At higher levels it displaces wind, and at the highest it serves load.
        """
        costs, weights = self.costs, outcomes.weights
        wind_rate = costs.wind - costs.spill
        total_weight = weights.sum(axis=1, keepdims=True)
        if outcomes.load_error_mw.size:
            excess_ends_mw, excess_weights = -outcomes.load_error_mw[..., 0], weights
        else:  # with a known load, all scenarios share that level
            excess_ends_mw, excess_weights = np.zeros_like(total_weight), total_weight
        shedding_starts_mw = outcomes.available_mw[..., 0] + excess_ends_mw

        lowest_mw = np.full_like(total_weight, -np.inf)
        level_mw = np.concatenate([lowest_mw, excess_ends_mw, shedding_starts_mw], axis=1)
        rises = [
            -costs.excess * total_weight,
            (costs.excess + wind_rate) * excess_weights,
            (costs.loss_of_load - wind_rate) * weights,
        ]
        return accumulated(level_mw, np.concatenate(rises, axis=1))

    def cost_per_hour(
        self, interval: Interval, residual_mw: Floats, wind_mw: Floats, with_bids: bool = False
    ) -> Floats:
        return recourse_cost(residual_mw, wind_mw, self.costs)

    def plan(self, forecast: IntervalForecast, dispatch_mw: Floats) -> None:
        return None

    def settle(self, interval: Interval, dispatch_mw: Floats, state: State) -> Values:
        """No state follows from settlement, so `settled` takes the whole window at once."""
        return {}

    def settled(self, replication: int, dispatch_mw: Floats) -> Settled:
        residual_mw = self.window.total_load_mw - dispatch_mw
        wind_mw, costs = self.window.available_mw[:, 0], self.costs
        more_mw = residual_mw + LITTLE_MORE_MW
        return Settled(
            cost_per_hour=recourse_cost(residual_mw, wind_mw, costs),
            unserved_mw=np.maximum(residual_mw - wind_mw, 0.0),
            spill_mw=wind_mw - np.clip(residual_mw, 0.0, wind_mw),
            excess_mw=np.maximum(-residual_mw, 0.0),
            price_per_mwh=np.select(
                [more_mw < 0, more_mw < wind_mw],
                [-costs.excess, costs.wind - costs.spill],
                default=float(costs.loss_of_load),
            ),
        )


def accumulated(level_mw: Floats, rise_per_mwh: Floats) -> tuple[Floats, Floats]:
    """Sort each replication's levels, and add up the rises in the saving at them."""
    order = np.arange(len(level_mw))[:, None], level_mw.argsort(axis=1)
    return level_mw[order], rise_per_mwh[order].cumsum(axis=1)
