"""Nodes where the decision is made: around the quantile at which one more MW stops paying.

The copper-plate dispatch is a newsvendor's problem. It covers the wind down to the quantile
marginal cost ÷ loss-of-load cost, and the rest of the distribution matters only by its mass.
Which unit is marginal changes with load, wind and ramps, so each interval finds its own quantile.

With reserves there are two such quantiles: one sets the output, and a deeper one the reserve.
Where lines are full or the grid has islands, `tail_congested.py` places the nodes. With balancing,
`tail_balanced.py` does on the copper plate, and `tail_network.py` on a network.
"""

from collections.abc import Sequence

import numpy as np
from scipy import special

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.strategies.base import DayStrategy, Scenarios, Setup, Strategy, axes_finder
from scenario_dispatch.strategies.deciding.at_cost import critical_probability
from scenario_dispatch.strategies.deciding.in_interval import deciding_at, with_risk_of_excess
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.tail_balanced import make_balanced
from scenario_dispatch.strategies.tail_congested import along_axes


def make(setup: Setup) -> Strategy:
    if setup.window.balancing and len(setup.window.system.buses.name) > 1:
        # It needs HiGHS and sparse matrices, which the copper plate does not wait for.
        from scenario_dispatch.strategies.tail_network import make_on_network

        return make_on_network(setup)
    if setup.window.balancing:
        return make_balanced(setup)

    span = _span_in_log_odds(setup)
    find_axes = axes_finder(setup.window)
    # With reserves, one node is kept for the decision on output.
    most_axes = setup.size if setup.costs.reserve is None else setup.size - 1

    def tail(interval: Interval, rng: np.random.Generator) -> Scenarios:
        if find_axes and len(axes := find_axes(interval, most_axes)) > 1:
            previous_min_mw = setup.window.min_mw[interval.index - 1]
            return along_axes(interval, axes, setup.size, previous_min_mw)
        probability, weights = along_total(interval, setup.size, span)
        return Scenarios(interval.errors.quantile(probability), weights)

    return tail


def make_for_day(setup: Setup) -> DayStrategy:
    """No one quantile decides a commitment, but a shortfall costs more than a surplus does.

    So the nodes stand for slices of probability that grow evenly wider from the low tail.
    """
    edges = np.linspace(0, 1, setup.size + 1) ** 2
    levels, weights = (edges[1:] + edges[:-1]) / 2, np.diff(edges)

    def tail(hours: Sequence[Interval], rng: np.random.Generator) -> list[Scenarios]:
        return [Scenarios(hour.errors.quantile(levels), weights) for hour in hours]

    return tail


def _span_in_log_odds(setup: Setup) -> float:
    """Return how widely the nodes spread: over the deciding quantiles of all units' costs.

    That is how far the quantile of a bus behind a full line can lie from the copper plate's.
    """
    probability = critical_probability(setup.window.system.units.segment_cost_per_mwh, setup.costs)
    log_odds = special.logit(probability[(probability > 0) & (probability < 1)])
    return float(max(np.ptp(log_odds) if log_odds.size else 0.0, np.log(2)))


def along_total(interval: Interval, size: int, span: float) -> tuple[Floats, Floats]:
    """Return the nodes' probabilities and weights, for the total error."""
    deciding = deciding_at(interval)
    if deciding.holds_reserve and size > 1:
        return _between_decisions(deciding.output, deciding.reserve, size)

    # One node stands for the bulk of the distribution. The others spread evenly in log odds.
    count = max(size - 1, 1)
    middle = count // 2
    offsets = (np.arange(count) - middle) * span / count
    half_step = span / count / 2
    log_odds = special.logit(deciding.lowest) + offsets
    upper_edges = special.expit(log_odds + half_step)
    if "load" in interval.quantity:
        # So few nodes would misjudge the risk of excess. The middle node therefore gets all the
        # probability over which that risk could move the decision, and remains the deciding one.
        decided, highest = with_risk_of_excess(interval, deciding.lowest)
        log_odds = special.logit(decided) + offsets
        log_odds[middle + 1 :] += special.logit(highest) - special.logit(decided)
        upper_edges[middle:] = special.expit(special.logit(highest) + offsets + half_step)[middle:]
    return _with_bulk(special.expit(log_odds), upper_edges, size)


def _between_decisions(output: float, reserve: float, size: int) -> tuple[Floats, Floats]:
    """Put a node at each of the two deciding probabilities, and spread the others between them."""
    count = max(size - 1, 2)
    log_odds, step = np.linspace(special.logit(reserve), special.logit(output), count, retstep=True)
    return _with_bulk(special.expit(log_odds), special.expit(log_odds + step / 2), size)


def _with_bulk(probability: Floats, upper_edges: Floats, size: int) -> tuple[Floats, Floats]:
    """Add a node for the rest of the distribution if N allows, and weigh each node by its cell."""
    if size > len(probability):
        probability = np.append(probability, (upper_edges[-1] + 1) / 2)
    return probability, np.diff(upper_edges[: size - 1], prepend=0.0, append=1.0)
