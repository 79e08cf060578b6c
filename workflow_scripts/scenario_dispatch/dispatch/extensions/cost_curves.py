"""Convex cost curves. The paper's model charges all of a unit's output at its first segment's cost.

Each extra segment gets a variable, which is charged what the segment costs above the first.
"""

from typing import Any

import pyomo.core as pyo

from scenario_dispatch.common.sums import dot
from scenario_dispatch.data.system import Units
from scenario_dispatch.dispatch.extension import Extension, Terms


class CostCurves(Extension):
    suits_merit_order = True

    def is_on(self) -> bool:
        return self.system.units.has_curves

    def add_first_stage(self, m: Any) -> Terms:
        units = self.system.units
        width_mw = units.extra_segments.width_mw.tolist()
        m.segments = pyo.Set(initialize=range(len(width_mw)))
        m.segment_mw = pyo.Var(m.segments, bounds=lambda m, k: (0, width_mw[k]))
        m.curve = on_curves(units, m.dispatch_mw, m.segment_mw)
        return Terms(cost_per_hour=dot(units.surcharge_per_mwh, m.segment_mw.values()))


def on_curves(units: Units, output_mw: Any, segment_mw: Any) -> pyo.Constraint:
    """Tie each unit's output, indexed by the unit's name, to its segments."""
    curves = units.extra_segments.by_unit

    def rule(_: Any, g: int) -> Any:
        return curves[g].covers(output_mw[units.name[g]], segment_mw)

    return pyo.Constraint(list(curves), rule=rule)
