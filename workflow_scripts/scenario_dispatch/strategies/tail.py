"""Nodes where the decision is made: round the quantile at which one more MW stops paying.

The copper-plate dispatch is a newsvendor's problem. It covers the wind down to the quantile
marginal cost ÷ loss-of-load cost, and the rest of the distribution matters only by its mass.
Which unit is marginal changes with load, wind and ramps, so each interval finds its own quantile.

With reserves there are two such quantiles: one sets the output, and a deeper one the reserve.
Where lines are full there are several sums of errors to cover, which `congestion.py` finds.
"""

import numpy as np
from scipy import special

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.merit_order import critical_probability, reserve_probabilities
from scenario_dispatch.error_models.standard import Points, standard_quantile
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy, axes_finder
from scenario_dispatch.strategies.interval import Interval, window_of

# A free unit would cover any shortfall, however rare; the logit needs a finite end.
RAREST = 1e-7
TRIED = np.linspace(0, 1, 12) ** 2
# Where lines are full:
LEAST = 0.2  # the marginal cost if only free units run, as a share of the median unit's
HEAVY = 4.0  # the first nodes' weight, as a multiple of the decision's probability
DEEPER, DEEPEST = 0.3, 0.03  # the next node's probability and the last one's, likewise


def decisive_probabilities(interval: Interval) -> list[float]:
    """The chances that the wind falls short of the output, and of output and reserve together."""
    supply, errors = interval.supply(), interval.errors
    needed_mw = interval.load_mw - supply.total_mw
    least_mw = interval._renewable_mw + interval.total_range_mw[0]
    short = errors.total_probability(needed_mw - interval._renewable_mw) * (needed_mw > least_mw)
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


def with_excess(interval: Interval, probability: float) -> tuple[float, float]:
    """Where the load may fall below the output, one more MW also risks the cost of excess.

    Returns the decision's probability, and the highest that it could be if that risk were certain.
    """
    errors, costs, own = interval.errors, interval.costs, window_of(interval).quantity == "load"
    wind_rate = max(costs.wind - costs.spill, -costs.excess)
    risk = (costs.excess + wind_rate) / max(costs.loss_of_load - wind_rate, 1e-12)
    highest = min((probability + risk) / (1 + risk), 1 - RAREST)
    tried = probability + (highest - probability) * TRIED
    counted_mw = interval._renewable_mw + errors.total_quantile(tried, many=True)
    scale_mw = max(np.linalg.norm(own @ errors.factor_mw), 1e-12)
    excess = special.stdtr(errors.df, (own @ errors.location_mw - counted_mw) / scale_mw)
    return float(np.interp(probability, tried - risk * excess, tried)), highest


def along_total(interval: Interval, size: int, span: float) -> tuple[Floats, Floats]:
    """Probabilities and weights. One node stands for the bulk, and the others cover `span`."""
    output, reserve = decisive_probabilities(interval)
    if reserve < output and size > 1:
        return between(output, reserve, size)
    count, lowest = max(size - 1, 1), min(output, reserve)
    offsets, half_step = (np.arange(count) - count // 2) * span / count, span / count / 2
    levels = special.logit(lowest) + offsets
    edges = special.expit(levels + half_step)
    if window_of(interval).system.load_error_share.size:
        # So few nodes misjudge the risk of excess. The deciding one takes the whole range of
        # probability that this could move the decision over, and so stays the deciding one.
        decided, highest = with_excess(interval, lowest)
        levels = special.logit(decided) + offsets
        edges[count // 2 :] = special.expit(special.logit(highest) + offsets + half_step)[
            count // 2 :
        ]
        levels[count // 2 + 1 :] += special.logit(highest) - special.logit(decided)
    probability = special.expit(levels)
    if size > 1:
        probability = np.append(probability, (edges[-1] + 1) / 2)
    return probability, np.diff(edges[: size - 1], prepend=0.0, append=1.0)


def along_axes(interval: Interval, axes: Floats, size: int) -> Scenarios:
    """A node on each axis at the decision's quantile, and deeper ones as far as N allows.

    Behind a full line, covering a MW can cost several times the marginal unit, so the first nodes
    weigh enough to be covered all the same. The deeper ones are covered only where that is cheap.
    """
    window, errors, count = window_of(interval), interval.errors, len(axes)
    # Congestion keeps dearer units running than the copper plate's merit order would.
    units, previous_mw = window.system.units, np.asarray(interval._previous_mw)
    unit_cost, least_mw = units.segment_cost_per_mwh, window.min_mw[interval.index - 1]
    is_running = units.by_segment(previous_mw) > units.by_segment(least_mw) + 1e-3
    least = max(unit_cost.min(), LEAST * np.median(unit_cost))
    marginal = unit_cost[is_running].max(initial=least, keepdims=True)
    output, decided = (
        min(max(p.item(), RAREST), 1 - RAREST)
        for p in reserve_probabilities(marginal, interval.costs)
    )
    has_reserves, heavy = decided < output, HEAVY * decided
    if window.system.load_error_share.size and not has_reserves:
        decided, highest = with_excess(interval, decided)
        heavy = max(heavy, 2 * highest)

    has_bulk = has_reserves or size > 2 * count
    depth, axis = np.divmod(np.arange(size - has_bulk), count)
    ratio = max(DEEPER, DEEPEST ** (1 / max(depth[-1], 1)))
    probability = decided * ratio**depth
    # Each deeper node has its cell of probability. The last one's reaches down to 0.
    is_last = np.arange(len(depth)) >= len(depth) - count
    weights = probability / np.sqrt(ratio) * np.where(is_last, 1, 1 - ratio)
    weights[:count] = heavy
    weights *= min(1, 0.9 * (output if has_reserves else 1) / weights.sum())
    z = standard_quantile(errors.df, probability)[:, None] * axes[::-1][axis]
    if has_bulk:
        z = np.vstack(
            [z, standard_quantile(errors.df, np.array(output if has_reserves else 0.5)) * axes[0]]
        )
        weights = np.append(weights, 1 - weights.sum())
    else:
        weights[:count] += (1 - weights.sum()) / count
    return Scenarios(errors.at(Points(errors.df, z)), weights)


def make(setup: Setup) -> Strategy:
    # The nodes span, in odds, the fleet's range of costs: that is how far from the copper plate's
    # quantile a bus behind a congested line can lie.
    worth = critical_probability(setup.window.system.units.segment_cost_per_mwh, setup.costs)
    odds = special.logit(worth[(worth > 0) & (worth < 1)])
    span = max(np.ptp(odds) if odds.size else 0.0, np.log(2))
    find_axes, most = axes_finder(setup.window), setup.size - (setup.costs.reserve is not None)

    def tail(interval: Interval, rng: np.random.Generator) -> Scenarios:
        if find_axes and len(axes := find_axes(interval, most)) > 1:
            return along_axes(interval, axes, setup.size)
        probability, weights = along_total(interval, setup.size, span)
        return Scenarios(interval.errors.quantile(probability), weights)

    return tail
