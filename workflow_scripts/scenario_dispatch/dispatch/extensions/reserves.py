"""Reserves: a unit is paid to hold capacity in the first stage, and deploys it in the second."""

from typing import Any

import numpy as np
import pyomo.core as pyo

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.sums import dot
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.merit_order import rank_among_equals
from scenario_dispatch.dispatch.extension import Extension, Terms, Values
from scenario_dispatch.dispatch.extensions.cost_curves import on_curves


class Reserves(Extension):
    known_to_strategies = (
        "reserve_mw",
        "deployed_mw",
        "reserve_limit",
        "deployed_segment_mw",
        "segment_limit",
        "deployed_curve",
    )

    def is_on(self) -> bool:
        return self.costs.reserve is not None

    @property
    def _price(self) -> float:
        """Dollars for holding one MW for an hour."""
        return self.costs.reserve or 0.0

    def add_first_stage(self, m: Any) -> Terms:
        units = self.system.units
        ramp_mw = units.ramp_mw_per_minute * self.system.load.interval_minutes
        most_mw = dict(zip(m.units, np.minimum(ramp_mw, units.max_mw).tolist(), strict=True))
        m.reserve_mw = pyo.Var(m.units, bounds=lambda m, g: (0, most_mw[g]))
        # These weights differ from those of output. Otherwise equal units could swap the two.
        weights = 1 + rank_among_equals(units.cost_per_mwh) / 2
        return Terms(
            cost_per_hour=self._price * sum(m.reserve_mw.values()),
            tie_break_mw=dot(weights, m.reserve_mw.values()),
            headroom_mw=dict(m.reserve_mw.items()),
        )

    def add_second_stage(self, m: Any, s: int) -> Terms:
        b, units = m.scenario[s], self.system.units
        b.deployed_mw = pyo.Var(m.units, within=pyo.NonNegativeReals)
        b.reserve_limit = pyo.Constraint(
            m.units, rule=lambda b, g: b.deployed_mw[g] <= m.reserve_mw[g]
        )
        fuel_per_hour = dot(units.cost_per_mwh, b.deployed_mw.values())
        if units.has_curves:
            fuel_per_hour += self._deploy_along_curves(m, b)
        return Terms(
            cost_per_hour=fuel_per_hour,
            tie_break_mw=sum(b.deployed_mw.values()) / len(m.scenarios),
        )

    def _deploy_along_curves(self, m: Any, b: Any) -> Any:
        """Let deployment fill what the dispatch left of each segment, and return the surcharge."""
        units = self.system.units
        b.deployed_segment_mw = pyo.Var(m.segments, within=pyo.NonNegativeReals)
        used_mw = {k: m.segment_mw[k] + b.deployed_segment_mw[k] for k in m.segments}
        output_mw = {g: m.dispatch_mw[g] + b.deployed_mw[g] for g in m.units}
        b.segment_limit = pyo.Constraint(
            m.segments, rule=lambda b, k: used_mw[k] <= m.segment_mw[k].ub
        )
        b.deployed_curve = on_curves(units, output_mw, used_mw)
        return dot(units.surcharge_per_mwh, b.deployed_segment_mw.values())

    def injections(self, grid: Grid) -> dict[str, Any]:
        return {"deployed_mw": grid.units}

    def unit_output_mw(self, settled: Values) -> Floats:
        return settled["deployed_mw"]

    def columns(self, settled: Values) -> Values:
        fuel_per_hour = self.system.units.cost_per_hour
        dispatch_mw, deployed_mw = settled["dispatch_mw"], settled["deployed_mw"]
        deployment_per_hour = fuel_per_hour(dispatch_mw + deployed_mw) - fuel_per_hour(dispatch_mw)
        reserve_mw = settled["reserve_mw"].sum(axis=1)
        return {
            "reserve_mw": reserve_mw,
            "deployed_mw": deployed_mw.sum(axis=1),
            "reserve_cost": reserve_mw * self._price * self.hours,
            "deployment_cost": deployment_per_hour * self.hours,
        }
