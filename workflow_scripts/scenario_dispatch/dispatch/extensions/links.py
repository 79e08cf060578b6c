"""HVDC links, whose flow is chosen in the second stage.

A flow that was set in the first stage could draw more than a wind plant behind the link gives.
"""

from typing import Any

import pyomo.core as pyo

from scenario_dispatch.common.sums import dot
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.dispatch.extension import Extension, Terms


class Links(Extension):
    known_to_strategies = ("forward_mw", "backward_mw")

    def is_on(self) -> bool:
        return len(self.system.links.name) > 0

    def add_first_stage(self, m: Any) -> Terms:
        m.links = pyo.Set(initialize=self.system.links.name.tolist())
        return Terms()

    def add_second_stage(self, m: Any, s: int) -> Terms:
        b, links = m.scenario[s], self.system.links
        least_mw = dict(zip(m.links, links.least_mw.tolist(), strict=True))
        most_mw = dict(zip(m.links, links.rating_mw.tolist(), strict=True))
        # With a variable for each direction, the tie-break can keep an unneeded link idle.
        b.forward_mw = pyo.Var(
            m.links, bounds=lambda b, k: (max(least_mw[k], 0), max(most_mw[k], 0))
        )
        b.backward_mw = pyo.Var(
            m.links, bounds=lambda b, k: (max(-most_mw[k], 0), max(-least_mw[k], 0))
        )
        flow_mw = [b.forward_mw[k] - b.backward_mw[k] for k in m.links]
        return Terms(
            cost_per_hour=dot(links.cost_per_mwh, flow_mw),
            tie_break_mw=sum(b.forward_mw[k] + b.backward_mw[k] for k in m.links),
        )

    def injections(self, grid: Grid) -> dict[str, Any]:
        return {"forward_mw": grid.links, "backward_mw": -grid.links}
