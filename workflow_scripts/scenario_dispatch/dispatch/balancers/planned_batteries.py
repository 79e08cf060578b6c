"""Batteries that a commitment has planned. They bid so as to follow that plan."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancing import BatteryPlan
from scenario_dispatch.dispatch.balancers.batteries import (
    LEAST_MARGINAL_PER_MWH,
    RELUCTANCE_PER_MWH,
    BatteryBalancer,
)

# Of the cost of lost load. With a higher price, load would be shed while a battery holds energy.
HIGHEST_SHARE = 0.99


@dataclass(frozen=True, eq=False)
class PlannedBatteries(BatteryBalancer):
    plan: BatteryPlan

    def worth_per_mwh(self, t: int, charge_mwh: Floats, marginal_per_mwh: float) -> Floats:
        """The plan's own value of stored energy, and more while the charge is behind the plan."""
        batteries = self.batteries
        planned_per_mwh = self.plan.worth_per_mwh[t // self._per_hour]
        behind = (self._planned_mwh[t] - charge_mwh) / batteries.energy_mwh
        worth_per_mwh = np.maximum(planned_per_mwh, LEAST_MARGINAL_PER_MWH) * (1 + behind)
        most_per_mwh = HIGHEST_SHARE * self.plan.most_per_mwh - batteries.discharge_cost_per_mwh
        return np.asarray(np.minimum(worth_per_mwh, most_per_mwh * batteries.discharge_efficiency))

    def price_range_per_mwh(self, highest_marginal_per_mwh: float) -> tuple[float, float]:
        lowest_per_mwh = float(self.cost_per_mwh.min()) - RELUCTANCE_PER_MWH
        return lowest_per_mwh, HIGHEST_SHARE * self.plan.most_per_mwh + RELUCTANCE_PER_MWH

    @property
    def _per_hour(self) -> int:
        return round(1 / self.hours)

    @cached_property
    def _planned_mwh(self) -> Floats:
        """(intervals, batteries) as each interval ends."""
        first_mwh = self.batteries.initial_mwh
        changes_mwh = np.diff(self.plan.charge_mwh, axis=0, prepend=first_mwh[None])
        by_interval_mwh = changes_mwh.repeat(self._per_hour, axis=0) / self._per_hour
        return np.asarray(first_mwh + by_interval_mwh.cumsum(axis=0))
