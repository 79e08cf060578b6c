"""`tail` on a grid with balancing, where the decision lies in the body of the distribution.

One node lies at the deciding quantile, and with reserves one at each of the two. The others stand
for the shortfalls, in which one more MW gains, and for the surpluses, in which it loses. They are
weighted so that the two sides balance, as they do over the whole distribution.

On a network no quantile of the total error decides, and `tail_network.py` takes over.
"""

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.deciding.trade_off import (
    CHANCES,
    LEVELS,
    TradeOff,
    load_and_wind_mw,
)
from scenario_dispatch.strategies.interval import Interval

# With reserves, each side is worth this share of the reserve's price, so that the deciding nodes
# tip the balance.
SHARE_OF_RESERVE_PRICE = 0.95


def make_balanced(setup: Setup) -> Strategy:
    def tail(interval: Interval, rng: np.random.Generator) -> Scenarios:
        probability, weights = around_decision(interval, TradeOff.of(interval), setup.size)
        return Scenarios(interval.errors.quantile(probability), weights)

    return tail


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
