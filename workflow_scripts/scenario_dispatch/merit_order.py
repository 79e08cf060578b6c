"""Closed forms of the flattened dispatch, which strategies use to aim their scenarios."""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.arrays import Floats
from scenario_dispatch.system import Costs


@dataclass(frozen=True)
class Supply:
    """The fleet's supply curve in one interval, cheapest unit first."""

    cost_per_mwh: Floats  # (units,)
    total_mw: Floats  # (units + 1,) output with none, one, two... of the units at their most

    @classmethod
    def of(cls, cost_per_mwh: Floats, lower_mw: Floats, upper_mw: Floats) -> "Supply":
        order = cost_per_mwh.argsort(kind="stable")
        steps = np.concatenate([[lower_mw.sum()], (upper_mw - lower_mw)[order]])
        return cls(cost_per_mwh[order], steps.cumsum())

    def cheaper_than(self, cost_per_mwh: float) -> float:
        return float(self.total_mw[self.cost_per_mwh.searchsorted(cost_per_mwh)])

    def deterministic_mw(self, load_mw: float, wind_mw: float, costs: Costs) -> float:
        """The optimal total output if the wind is known."""
        wind_rate = min(costs.wind - costs.spill, costs.loss_of_load)
        before_wind_mw = min(self.cheaper_than(wind_rate), load_mw)
        wanted_mw = max(load_mw - wind_mw, before_wind_mw, self.total_mw[0])
        return min(wanted_mw, self.cheaper_than(costs.loss_of_load))


def recourse_cost(residual_mw: float, wind_mw: Floats, costs: Costs) -> Floats:
    """The paper's loss L in $/h, where `residual_mw` is load less first-stage output."""
    wind_rate = costs.wind - costs.spill
    if wind_rate >= costs.loss_of_load:
        used_mw = np.zeros_like(wind_mw)
    elif wind_rate <= -costs.excess:
        used_mw = wind_mw
    else:
        used_mw = np.minimum(wind_mw, max(residual_mw, 0.0))
    short_mw = residual_mw - used_mw
    imbalance = np.maximum(costs.loss_of_load * short_mw, -costs.excess * short_mw)
    return np.asarray(imbalance + wind_rate * used_mw + costs.spill * wind_mw)


def critical_probability(cost_per_mwh: Floats, costs: Costs) -> Floats:
    """The chance of a shortfall at which one more MW from a unit just pays for itself.

    That MW saves the loss-of-load cost in a shortfall, and otherwise displaces wind. With free
    wind and spill this is the unit's cost over the loss-of-load cost.
    """
    wind_rate = max(costs.wind - costs.spill, -costs.excess)
    stake = max(costs.loss_of_load - wind_rate, 1e-12)
    return np.clip((cost_per_mwh - wind_rate) / stake, 0.0, 1.0)
