"""The quantiles of the total error at which one interval's dispatch is decided."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.system import Costs
from scenario_dispatch.strategies.deciding.at_cost import (
    reserve_probabilities,
    surplus_saving_per_mwh,
)
from scenario_dispatch.strategies.deciding.trade_off import TradeOff, load_and_wind_mw
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.outcomes import Outcomes

# A free unit would cover any shortfall, however rare, but log odds must stay finite.
RAREST = 1e-7
# The shares of a range of probability at which `with_risk_of_excess` computes the risk.
TRIED_SHARES = np.linspace(0, 1, 12) ** 2


@dataclass(frozen=True)
class Deciding:
    """The chances of a shortfall that the optimal dispatch accepts."""

    output: float  # that the units' output is not enough
    reserve: float  # that their output and reserve together are not enough

    @classmethod
    def of(cls, output: float, reserve: float) -> "Deciding":
        """Keep both away from 0 and 1."""
        return cls(min(max(output, RAREST), 1 - RAREST), min(max(reserve, RAREST), 1 - RAREST))

    @classmethod
    def at_cost(cls, marginal_per_mwh: float, costs: Costs) -> "Deciding":
        output, reserve = reserve_probabilities(np.array(marginal_per_mwh), costs)
        return cls.of(float(output), float(reserve))

    @property
    def holds_reserve(self) -> bool:
        return self.reserve < self.output

    @property
    def lowest(self) -> float:
        return min(self.output, self.reserve)


def deciding_at(interval: Interval) -> Deciding:
    """Find where, along the supply curve, one more MW stops paying."""
    if interval.offer:
        return Deciding.of(*TradeOff.of(interval).probabilities())
    supply = interval.supply()
    needed_mw = interval.load_mw - supply.total_mw
    least_wind_mw = interval.renewable_mw + interval.total_range_mw[0]
    shortfall = interval.errors.total_probability(needed_mw - interval.renewable_mw)
    shortfall = shortfall * (needed_mw > least_wind_mw)
    # Along the supply curve, the chance of a shortfall falls, and the chance that would pay for a
    # MW rises. They cross within a unit's range, or on the step between two units.
    output, reserve = (
        float(max(np.minimum(shortfall[:-1], paying).max(), shortfall[-1]))
        for paying in reserve_probabilities(supply.cost_per_mwh, interval.costs)
    )
    return Deciding.of(output, reserve)


def optimal_outputs_mw(interval: Interval, outcomes: Outcomes) -> tuple[float, float]:
    """Return the output at the deciding quantile, and the output with the reserve.

    `outcomes` stand for the interval's distribution, in which the load may be uncertain too.
    """
    if interval.offer:
        trade_off = TradeOff.of(interval)
        deciding = np.array(trade_off.probabilities())
        outputs_mw, _ = trade_off.if_dispatched_on(deciding, *load_and_wind_mw(interval, deciding))
        return outputs_mw[0], outputs_mw[1]
    supply, wind_mw = interval.supply(), outcomes.net_supply_mw
    order = wind_mw.argsort()
    cumulative = outcomes.weights[order].cumsum()[:-1]

    def reached_mw(probability: Floats) -> float:
        """Use each unit until the wind is covered down to that unit's deciding probability."""
        covered_mw = wind_mw[order[cumulative.searchsorted(probability)]]
        wanted_mw = np.where(probability < 1, interval.load_mw - covered_mw, 0.0)
        return float(max(np.minimum(wanted_mw, supply.total_mw[1:]).max(), supply.total_mw[0]))

    output, reserve = reserve_probabilities(supply.cost_per_mwh, interval.costs)
    return reached_mw(output), reached_mw(reserve)


def with_risk_of_excess(interval: Interval, probability: float) -> tuple[float, float]:
    """Raise a deciding probability for the risk that an uncertain load falls below the output.

    Return it, and the highest that it could be, which is if excess were certain.
    """
    errors, costs = interval.errors, interval.costs
    wind_rate = surplus_saving_per_mwh(costs)
    cost_ratio = (costs.excess + wind_rate) / max(costs.loss_of_load - wind_rate, 1e-12)
    highest = min((probability + cost_ratio) / (1 + cost_ratio), 1 - RAREST)
    tried = probability + (highest - probability) * TRIED_SHARES

    is_load = interval.quantity == "load"
    load_location_mw = is_load @ errors.location_mw
    load_scale_mw = max(np.linalg.norm(is_load @ errors.factor_mw), 1e-12)
    relied_on_mw = interval.renewable_mw + errors.total_quantile(tried, many=True)
    chance_of_excess = special.stdtr(errors.df, (load_location_mw - relied_on_mw) / load_scale_mw)
    return float(np.interp(probability, tried - cost_ratio * chance_of_excess, tried)), highest
