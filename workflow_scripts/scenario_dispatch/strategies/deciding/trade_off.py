"""The deciding quantile on a grid with balancing.

One more MW of output costs the price of the marginal unit. In each outcome it saves the price of
the second stage's marginal step, which may be a fast unit, a battery, the wind or unserved load.
The difference is its gain. The optimum is where gains and losses balance, over all outcomes.

The deciding quantile is the outcome that would lead to that same dispatch if it were certain.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.data.recourse import Recourse, dispatch_if_known
from scenario_dispatch.data.system import Costs
from scenario_dispatch.strategies.interval import Interval

# The quantiles that stand for the distribution, and the probability of the cell around each.
LOG_ODDS = np.linspace(-10, 6, 65)
LEVELS = special.expit(LOG_ODDS)
EDGE_LOG_ODDS = (LOG_ODDS[1:] + LOG_ODDS[:-1]) / 2
EDGES = special.expit(EDGE_LOG_ODDS)
CHANCES = np.diff(EDGES, prepend=0.0, append=1.0)
# Outcomes may be equal, as when there is no wind. With this much less load for each unit of log
# odds, the lower quantile still counts as a shortfall, and the higher as a surplus.
SPACING_MW = 1e-5


@dataclass(frozen=True)
class TradeOff:
    """One replication's interval, on the copper plate."""

    first_stage: Offer
    second_stage: Offer
    costs: Costs
    load_mw: Floats  # at each of `LEVELS`
    wind_mw: Floats

    @classmethod
    def of(cls, interval: Interval) -> "TradeOff":
        assert interval.offer
        load_mw, wind_mw = load_and_wind_mw(interval, LEVELS)
        return cls(interval.first_stage_offer(), interval.offer, interval.costs, load_mw, wind_mw)

    def probabilities(self) -> tuple[float, float]:
        """Return the quantiles that decide the output, and the output with the reserve."""
        # The dispatch is tried between the cells, so that each is wholly on one side of it.
        load_mw, wind_mw = ((mw[1:] + mw[:-1]) / 2 for mw in (self.load_mw, self.wind_mw))
        _, gain_per_mwh = self.if_dispatched_on(EDGES, load_mw, wind_mw)
        # The higher the quantile, the lower the output. So these rise and fall with it.
        gained_per_mwh = np.maximum(gain_per_mwh, 0.0) @ CHANCES
        lost_per_mwh = np.maximum(-gain_per_mwh, 0.0) @ CHANCES
        output = _first_reaching(gained_per_mwh - lost_per_mwh, 0.0)
        if self.costs.reserve is None:
            return output, output
        # A MW of reserve has those gains and none of those losses, but it has a price.
        running = _first_reaching(-lost_per_mwh, -self.costs.reserve)
        held = _first_reaching(gained_per_mwh, self.costs.reserve)
        return max(output, running), min(output, held)

    def if_dispatched_on(
        self, probability: Floats, load_mw: Floats, wind_mw: Floats
    ) -> tuple[Floats, Floats]:
        """Dispatch as if each of those quantiles, with its load and wind, were certain.

        Return the outputs, and the gain in $/MWh of one more MW, as (quantiles, `LEVELS`).
        """
        spaced_mw = load_mw - SPACING_MW * special.logit(probability)
        output_mw, price_per_mwh = dispatch_if_known(
            self.first_stage, self.second_stage, self.costs, spaced_mw[None], wind_mw[None]
        )
        residual_mw = self.load_mw - SPACING_MW * LOG_ODDS - output_mw.T
        saving_per_mwh = Recourse(self.second_stage, self.costs).price(residual_mw, self.wind_mw)
        return output_mw[0], saving_per_mwh - price_per_mwh.T


def load_and_wind_mw(interval: Interval, probability: Floats) -> tuple[Floats, Floats]:
    """Return the total load, and the total wind and solar, at those quantiles of the error."""
    outcomes = interval.outcomes(interval.errors.quantile(probability), np.ones(len(probability)))
    return interval.load_mw + outcomes.load_error_mw.sum(axis=1), outcomes.available_mw.sum(axis=1)


def _first_reaching(values: Floats, target: float) -> float:
    """Return the probability at which `values`, one for each of `EDGES`, rise to the target."""
    has_reached = values >= target
    if has_reached[0]:
        return float(EDGES[0])
    if not has_reached.any():
        return float(EDGES[-1])
    around = slice(has_reached.argmax() - 1, has_reached.argmax() + 1)
    return float(special.expit(np.interp(target, values[around], EDGE_LOG_ODDS[around])))
