"""The chances of a shortfall at which a MW of a given cost just pays, without balancing."""

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.system import Costs


def surplus_saving_per_mwh(costs: Costs) -> float:
    """Return what a MW that is not needed saves: it displaces wind, or else becomes excess."""
    return max(costs.wind - costs.spill, -costs.excess)


def critical_probability(cost_per_mwh: Floats, costs: Costs) -> Floats:
    """Return the chance of a shortfall at which one more MW from a unit just pays for itself.

    That MW saves the loss-of-load cost in a shortfall, and otherwise displaces wind. With free
    wind and spill this is the unit's cost over the loss-of-load cost.
    """
    wind_rate = surplus_saving_per_mwh(costs)
    saving_per_mwh = max(costs.loss_of_load - wind_rate, 1e-12)
    return np.clip((cost_per_mwh - wind_rate) / saving_per_mwh, 0.0, 1.0)


def reserve_probabilities(cost_per_mwh: Floats, costs: Costs) -> tuple[Floats, Floats]:
    """Return two chances that a unit's MW is needed: to be worth running, and worth having.

    Between the two, the MW is held in reserve. It then costs the reserve's price, and its fuel
    only when it is needed.
    """
    without_reserve = critical_probability(cost_per_mwh, costs)
    if costs.reserve is None:
        return without_reserve, without_reserve
    wasted = cost_per_mwh - surplus_saving_per_mwh(costs)  # if run and not needed
    running = 1 - costs.reserve / np.maximum(wasted, 1e-12)
    saved = costs.loss_of_load - cost_per_mwh  # if it is needed
    held = np.where(saved > 0, costs.reserve / np.maximum(saved, 1e-12), 1.0)
    return np.maximum(without_reserve, running), np.minimum(without_reserve, held)
