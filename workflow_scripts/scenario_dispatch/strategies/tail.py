"""Nodes where the decision is made: round the quantile at which one more MW stops paying.

The flattened dispatch is a newsvendor's problem. It covers the wind down to the quantile
marginal cost ÷ loss-of-load cost, and the rest of the distribution matters only by its mass.
Which unit is marginal changes with load, wind and ramps, so each interval finds its own quantile.

With reserves there are two such quantiles: one sets the output, and a deeper one the reserve.
"""

import numpy as np
from scipy import special

from scenario_dispatch.arrays import Floats
from scenario_dispatch.merit_order import critical_probability, reserve_probabilities
from scenario_dispatch.strategies.base import Interval, Scenarios, Setup, Strategy

# A free unit would cover any shortfall, however rare; the logit needs a finite end.
RAREST = 1e-7


def decisive_probabilities(interval: Interval) -> list[float]:
    """The chances that the wind falls short of the output, and of output and reserve together."""
    supply, errors = interval.supply(), interval.errors
    needed_mw = interval.load_mw - supply.total_mw
    short = errors.total_probability(needed_mw - interval.forecast_mw.sum()) * (needed_mw > 0)
    # `short` falls along the supply curve and `worth` rises: they cross within a unit's range,
    # or on the step between two units.
    crossings = (
        max(np.minimum(short[:-1], worth).max(), short[-1])
        for worth in reserve_probabilities(supply.cost_per_mwh, interval.costs)
    )
    return [float(min(max(crossing, RAREST), 1 - RAREST)) for crossing in crossings]


def between(output: float, reserve: float, size: int) -> tuple[Floats, Floats]:
    """Probabilities and weights: a node at each decision, others between, and one for the bulk."""
    count = max(size - 1, 2)
    levels, step = np.linspace(special.logit(reserve), special.logit(output), count, retstep=True)
    probability, edges = special.expit(levels), special.expit(levels + step / 2)
    if size > count:
        probability = np.append(probability, (edges[-1] + 1) / 2)
    return probability, np.diff(edges[: size - 1], prepend=0.0, append=1.0)


def make(setup: Setup) -> Strategy:
    # One node stands for the bulk. The others span, in odds, the fleet's range of costs: that
    # is how far from the flattened quantile a bus behind a congested line can lie.
    count = max(setup.size - 1, 1)
    worth = critical_probability(setup.window.system.units.cost_per_mwh, setup.costs)
    odds = special.logit(worth[(worth > 0) & (worth < 1)])
    step = max(np.ptp(odds) if odds.size else 0.0, np.log(2)) / count
    offsets = (np.arange(count) - count // 2) * step

    def tail(interval: Interval, rng: np.random.Generator) -> Scenarios:
        output, reserve = decisive_probabilities(interval)
        if reserve < output and setup.size > 1:
            probability, weights = between(output, reserve, setup.size)
            return Scenarios(interval.errors.quantile(probability), weights)
        levels = special.logit(min(output, reserve)) + offsets
        probability, edges = special.expit(levels), special.expit(levels + step / 2)
        if setup.size > 1:
            probability = np.append(probability, (edges[-1] + 1) / 2)
        weights = np.diff(edges[: setup.size - 1], prepend=0.0, append=1.0)
        return Scenarios(interval.errors.quantile(probability), weights)

    return tail
