"""Fast units: they are set in each scenario and again in settlement, at their own cost.

Each segment of a cost curve is a step. The state is each unit's last settled output, from which
it ramps. They hold no reserve, and starting them is free.

The first stage does not see that state. If it counted on the output that they cannot shed at once,
it would lower the slow units, and each shortfall would be added to the one before. So it plans on
their whole range. A sluggish unit could not follow such plans, and ramps from its planned output.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Ints, Texts
from scenario_dispatch.data.balancer import Balancer, KnownState, Offer
from scenario_dispatch.data.merit_order import TIE_BREAK_PER_MWH, UnitLimits, offer_per_mwh

SLUGGISH_HOURS = 0.25  # a unit is sluggish if it takes longer than this to cross its range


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

    def usual_state(self) -> Floats:
        return self.first_state()

    def needs_plan(self, lead: int) -> bool:
        return bool(self._is_sluggish.any())

    def next_plan(self, known: KnownState, planned_mw: Floats) -> Floats:
        return self.limits.units.by_unit(planned_mw)

    def projected_state(self, settled: Floats, plan_then: Floats, plan_now: Floats) -> Floats:
        return np.where(self._is_sluggish, plan_now, np.nan)

    def offer(self, t: int, state: Floats, marginal_per_mwh: float) -> Offer:
        # `fmax` and `fmin` pass over an output that is not known.
        lower_mw = np.fmax(self.limits.min_mw[t], state - self.ramp_mw)
        upper_mw = np.fmin(self.limits.max_mw[t], state + self.ramp_mw)
        steps = Offer.of_units(self.limits.units, lower_mw, np.maximum(upper_mw, lower_mw))
        return Offer(steps.lower_mw, steps.upper_mw, self._price_per_mwh[None])

    def price_range_per_mwh(self, highest_marginal_per_mwh: float) -> tuple[float, float]:
        return float(self._price_per_mwh.min()), float(self._price_per_mwh.max())

    def next_state(self, state: Floats, output_mw: Floats) -> Floats:
        return self.limits.units.by_unit(output_mw)

    def unit_output_mw(self, output_mw: Floats) -> Floats:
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

    @cached_property
    def _is_sluggish(self) -> Bools:
        reach_mw = self.ramp_mw * max(SLUGGISH_HOURS / self.hours, 1)
        return np.asarray(reach_mw < (self.limits.max_mw - self.limits.min_mw).max(axis=0))
