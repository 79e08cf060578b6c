"""`tail` on a network with balancing. Its nodes all lie at the deciding outcome.

With reserves, they spread around that outcome as far as they would on the copper plate.
"""

from dataclasses import replace

import numpy as np

from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.deciding.on_network import DecidingOutcome
from scenario_dispatch.strategies.deciding.trade_off import TradeOff
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.tail_balanced import around_decision

LEAST_PER_MWH = 1.0  # at a price of zero, no quantile would decide


def make_on_network(setup: Setup) -> Strategy:
    deciding_outcome = DecidingOutcome(setup.window, setup.costs)
    size = setup.size

    def tail(interval: Interval, rng: np.random.Generator) -> Scenarios:
        errors_mw, price_per_mwh = deciding_outcome(interval)
        if interval.costs.reserve is None:
            return Scenarios(np.tile(errors_mw, (size, 1)), np.full(size, 1 / size))

        trade_off = _at_one_cost(interval, max(float(np.median(price_per_mwh)), LEAST_PER_MWH))
        probability, weights = around_decision(interval, trade_off, size)
        centre, _ = replace(trade_off, costs=interval.costs.without_reserve()).probabilities()
        spread_mw = interval.errors.quantile(probability) - interval.errors.quantile(centre)
        return Scenarios(errors_mw + spread_mw, weights)

    return tail


def _at_one_cost(interval: Interval, cost_per_mwh: float) -> TradeOff:
    """Make the first stage one step, which is so wide that it is marginal in every outcome."""
    trade_off = TradeOff.of(interval)
    balancing = trade_off.second_stage
    least_mw = -trade_off.wind_mw.max() - balancing.upper_mw.sum(keepdims=True)
    most_mw = trade_off.load_mw.max() - balancing.lower_mw.sum(keepdims=True)
    first_stage = Offer(least_mw, most_mw + 1, np.full((1, 1), cost_per_mwh))
    return replace(trade_off, first_stage=first_stage)
