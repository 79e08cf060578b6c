"""`tail` where lines are full, so that several weighted sums of the errors can cause a shortfall.

`congestion.py` finds those sums, which are called axes. Each axis gets a first node at the deciding
quantile. Any other nodes go deeper into the tail, to the axes in turn.

Behind a full line, covering a MW can cost several times as much as the marginal unit does. So the
first nodes weigh more than their probability, and the dispatch covers them even then. It covers
the deeper nodes only where that is cheap.
"""

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.error_models.standard import Points, standard_quantile
from scenario_dispatch.strategies.base import Scenarios
from scenario_dispatch.strategies.deciding.in_interval import Deciding, with_risk_of_excess
from scenario_dispatch.strategies.interval import Interval

# The marginal cost if only free units run, as a share of the median unit's cost.
LEAST_COST_SHARE = 0.2
# The weight of each first node, as a multiple of the deciding probability.
FIRST_WEIGHT = 4.0
# Each deeper node has at least this share of the probability of the node before it on its axis.
STEP_SHARE = 0.3
# The deepest node has at least this share of the deciding probability.
DEEPEST_SHARE = 0.03
# The nodes in the tail have at most this share of the weight that is available to them.
MOST_WEIGHT_SHARE = 0.9


def along_axes(interval: Interval, axes: Floats, size: int, previous_min_mw: Floats) -> Scenarios:
    """Place `size` nodes. `axes` is (axes, dimension), and its first row is the total error."""
    errors = interval.errors
    deciding = Deciding.at_cost(_running_cost_per_mwh(interval, previous_min_mw), interval.costs)
    probability = deciding.reserve
    first_weight = FIRST_WEIGHT * probability
    if "load" in interval.quantity and not deciding.holds_reserve:
        probability, highest = with_risk_of_excess(interval, probability)
        first_weight = max(first_weight, 2 * highest)

    # One node stands for the bulk of the distribution, if the axes can spare it. With reserves it
    # is always needed, because it decides the output.
    has_bulk = deciding.holds_reserve or size > 2 * len(axes)
    tail_size = size - 1 if has_bulk else size
    probabilities, weights = _tail_nodes(probability, first_weight, len(axes), tail_size)
    available_weight = deciding.output if deciding.holds_reserve else 1
    weights *= min(1, MOST_WEIGHT_SHARE * available_weight / weights.sum())

    # If the nodes do not go round evenly, the last axes get the extra ones, since they are the sums
    # for the most lines at once.
    node_axes = axes[::-1][np.arange(tail_size) % len(axes)]
    z = standard_quantile(errors.df, probabilities)[:, None] * node_axes
    remaining_weight = 1 - weights.sum()
    if has_bulk:
        bulk_probability = deciding.output if deciding.holds_reserve else 0.5
        z = np.vstack([z, standard_quantile(errors.df, np.array(bulk_probability)) * axes[0]])
        weights = np.append(weights, remaining_weight)
    else:
        weights[: len(axes)] += remaining_weight / len(axes)
    return Scenarios(errors.at(Points(errors.df, z)), weights)


def _running_cost_per_mwh(interval: Interval, previous_min_mw: Floats) -> float:
    """Take as marginal the costliest unit that ran above its minimum in the last interval.

    Congestion keeps costlier units running than the copper plate's merit order would.
    """
    assert interval.previous_mw is not None  # no line counts as full before the first dispatch
    units = interval.units
    cost_per_mwh = units.segment_cost_per_mwh
    is_running = units.by_segment(interval.previous_mw) > units.by_segment(previous_min_mw) + 1e-3
    least_per_mwh = max(cost_per_mwh.min(), LEAST_COST_SHARE * np.median(cost_per_mwh))
    return float(cost_per_mwh[is_running].max(initial=least_per_mwh))


def _tail_nodes(
    probability: float, first_weight: float, axes: int, size: int
) -> tuple[Floats, Floats]:
    """Return the probabilities and weights of `size` nodes, which go to the axes in turn."""
    depth = np.arange(size) // axes
    step_share = max(STEP_SHARE, DEEPEST_SHARE ** (1 / max(depth[-1], 1)))
    probabilities = probability * step_share**depth
    # A deeper node weighs as much as the cell of probability around it. The cell of the last node
    # on an axis reaches down to 0.
    upper_edges = probabilities / np.sqrt(step_share)
    is_last_on_axis = np.arange(size) >= size - axes
    weights = upper_edges * np.where(is_last_on_axis, 1, 1 - step_share)
    weights[:axes] = first_weight
    return probabilities, weights
