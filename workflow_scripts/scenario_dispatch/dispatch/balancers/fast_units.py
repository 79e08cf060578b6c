"""Fast units: they are set in each scenario and again in settlement, at their own cost.

Each segment of a cost curve is a step. The state is each unit's last settled output, from which
it ramps. They hold no reserve, and starting them is free.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints, Texts
from scenario_dispatch.data.balancer import Balancer, Offer
from scenario_dispatch.data.merit_order import TIE_BREAK_PER_MWH, UnitLimits, offer_per_mwh


@dataclass(frozen=True, eq=False)
class FastUnits(Balancer):
    limits: UnitLimits
    ramp_mw: Floats  # (units,) per interval
    hours: float  # the length of one interval

    state_name = "fast_output_mw"

    @property
    def members(self) -> Texts:
        return self.limits.units.name

    @property
    def bus(self) -> Ints:
        units = self.limits.units
        return np.append(units.bus, units.bus[units.extra_segments.unit])

    @property
    def cost_per_mwh(self) -> Floats:
        return self.limits.units.segment_cost_per_mwh

    def first_state(self) -> Floats:
        """Their output is not known, so no ramp limit applies."""
        return np.full(len(self.members), np.nan)

    def usual_state(self, t: int, marginal_per_mwh: float) -> Floats:
        """They run as far as they are cheaper than the marginal unit."""
        offer = self.offer(t, self.first_state(), 1, marginal_per_mwh)
        is_run = self.cost_per_mwh < marginal_per_mwh
        return self.limits.units.by_unit(np.where(is_run, offer.upper_mw[0], offer.lower_mw[0]))

    def offer(self, t: int, state: Floats, age: int, marginal_per_mwh: float) -> Offer:
        reach_mw = age * self.ramp_mw
        # `fmax` and `fmin` pass over an output that is not known.
        lower_mw = np.fmax(self.limits.min_mw[t], state - reach_mw)
        upper_mw = np.fmin(self.limits.max_mw[t], state + reach_mw)
        steps = Offer.of_units(self.limits.units, lower_mw, np.maximum(upper_mw, lower_mw))
        return Offer(steps.lower_mw, steps.upper_mw, self._price_per_mwh[None])

    def price_range_per_mwh(self, highest_marginal_per_mwh: float) -> tuple[float, float]:
        return float(self._price_per_mwh.min()), float(self._price_per_mwh.max())

    def next_state(self, state: Floats, output_mw: Floats) -> Floats:
        return self.limits.units.by_unit(output_mw)

    def columns(self, state: Floats, output_mw: Floats) -> dict[str, Floats]:
        return {
            "fast_mw": output_mw.sum(axis=-1),
            "fast_cost": output_mw @ self.cost_per_mwh * self.hours,
        }

    @cached_property
    def _price_per_mwh(self) -> Floats:
        """Equal units load in the order of their file. The half rank parts them from slow ones."""
        return offer_per_mwh(self.limits.units) + TIE_BREAK_PER_MWH / 2
