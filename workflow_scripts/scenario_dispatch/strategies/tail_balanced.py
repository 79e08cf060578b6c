"""`tail` on a grid with balancing, where the decision lies in the body of the distribution.

One node lies at the deciding quantile, and with reserves one at each of the two. The others stand
for the shortfalls, in which one more MW gains, and for the surpluses, in which it loses. They are
weighted so that the two sides balance, as they do over the whole distribution.

Where lines are full, the copper plate's merit order misleads: it may spill wind that in fact is
trapped, while units run. The marginal cost is then taken from the units that are running.
"""

from dataclasses import replace

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy, axes_finder
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.tail_congested import running_cost_per_mwh
from scenario_dispatch.strategies.trade_off import CHANCES, LEVELS, TradeOff, load_and_wind_mw

# With reserves, each side is worth this share of the reserve's price, so that the deciding nodes
# tip the balance.
SHARE_OF_RESERVE_PRICE = 0.95


def make_balanced(setup: Setup) -> Strategy:
    find_axes = axes_finder(setup.window)

    def tail(interval: Interval, rng: np.random.Generator) -> Scenarios:
        trade_off = TradeOff.of(interval)
        has_full_line = find_axes and len(find_axes(interval, 2)) > 1
        if has_full_line:
            previous_min_mw = setup.window.min_mw[interval.index - 1]
            trade_off = _at_one_cost(trade_off, running_cost_per_mwh(interval, previous_min_mw))
        probability, weights = around_decision(interval, trade_off, setup.size)
        return Scenarios(interval.errors.quantile(probability), weights)

    return tail


def _at_one_cost(trade_off: TradeOff, cost_per_mwh: Floats) -> TradeOff:
    """Make the first stage one step, which is so wide that it is marginal in every outcome."""
    balancing = trade_off.second_stage
    least_mw = -trade_off.wind_mw.max() - balancing.upper_mw.sum(keepdims=True)
    most_mw = trade_off.load_mw.max() - balancing.lower_mw.sum(keepdims=True)
    return replace(trade_off, first_stage=Offer(least_mw, most_mw + 1, cost_per_mwh[None]))


def around_decision(interval: Interval, trade_off: TradeOff, size: int) -> tuple[Floats, Floats]:
    """Return the nodes' probabilities, in rising order, and their weights."""
    output, reserve = trade_off.probabilities()
    deciding = np.unique([reserve, output])[-size:]
    _, gain_per_mwh = trade_off.if_dispatched_on(deciding, *load_and_wind_mw(interval, deciding))
    gained_per_mwh = np.maximum(gain_per_mwh[0], 0.0)
    lost_per_mwh = np.maximum(-gain_per_mwh[-1], 0.0)

    others = size - len(deciding)
    if others < 2 or not (gained_per_mwh.any() and lost_per_mwh.any()):
        return np.sort(np.resize(deciding, size)), np.full(size, 1 / size)

    if len(deciding) > 1:
        assert interval.costs.reserve is not None
        worth_per_mwh = SHARE_OF_RESERVE_PRICE * interval.costs.reserve
    else:
        worth_per_mwh = float(CHANCES @ (gained_per_mwh + lost_per_mwh) / 2)
    low, low_weights = _one_side(gained_per_mwh, worth_per_mwh, others - others // 2)
    high, high_weights = _one_side(lost_per_mwh, worth_per_mwh, others // 2)

    # The deciding nodes get the remaining weight, and at least an equal share.
    side_weight = low_weights.sum() + high_weights.sum()
    scale = min(1.0, others / size / side_weight) if side_weight else 1.0
    deciding_weights = np.full(len(deciding), (1 - scale * side_weight) / len(deciding))
    weights = np.concatenate([scale * low_weights, deciding_weights, scale * high_weights])
    return np.concatenate([low, deciding, high]), weights


def _one_side(gain_per_mwh: Floats, worth_per_mwh: float, count: int) -> tuple[Floats, Floats]:
    """Place `count` nodes that each stand for an equal part of the side's expected gain or loss."""
    so_far = (CHANCES * gain_per_mwh).cumsum()
    chosen = so_far.searchsorted((np.arange(count) + 0.5) / count * so_far[-1])
    return LEVELS[chosen], worth_per_mwh / count / gain_per_mwh[chosen]
