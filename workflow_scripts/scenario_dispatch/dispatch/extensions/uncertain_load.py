"""Uncertain load: each scenario has its own error in each area, which the area's buses share."""

from functools import cached_property
from typing import Any

import numpy as np
import pyomo.core as pyo

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.common.sums import dot
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.algebra import model_input
from scenario_dispatch.dispatch.extension import Extension, Terms, Values
from scenario_dispatch.strategies.outcomes import Outcomes


class UncertainLoad(Extension):
    suits_merit_order = True

    def is_on(self) -> bool:
        return self.system.has_uncertain_load

    def add_first_stage(self, m: Any) -> Terms:
        m.areas = pyo.Set(initialize=range(len(self.system.load_error_share)))
        m.scenario_load_error_mw = model_input(m.scenarios, m.areas)  # load above its forecast
        return Terms()

    def add_second_stage(self, m: Any, s: int) -> Terms:
        b = m.scenario[s]
        error_mw = [m.scenario_load_error_mw[s, a] for a in m.areas]
        # An injection must be a variable of its stage, so the input is copied into one. Two
        # inequalities compile to bounds, where an equation would add a row to the LP.
        b.load_error_mw = pyo.Var(m.areas)
        b.no_less = pyo.Constraint(m.areas, rule=lambda b, a: b.load_error_mw[a] >= error_mw[a])
        b.no_more = pyo.Constraint(m.areas, rule=lambda b, a: b.load_error_mw[a] <= error_mw[a])
        share = self._sheddable_share
        return Terms(sheddable_mw={q: dot(share[q], error_mw) for q in m.recourse_buses})

    def injections(self, grid: Grid) -> dict[str, Any]:
        return {"load_error_mw": -grid.areas}

    def inputs(self, window: Window, t: int, outcomes: Outcomes) -> Values:
        return {"scenario_load_error_mw": outcomes.load_error_mw}

    def settlement_inputs(self, window: Window, rows: slice) -> Values:
        """Settlement is given the real load, so it has no error."""
        shape = len(window.time[rows]), len(self.system.load_error_share)
        return {"scenario_load_error_mw": np.zeros(shape)}

    @cached_property
    def _sheddable_share(self) -> dict[str, Floats]:
        """By bus, its share of each area's error. A negative load cannot be shed."""
        buses = self.system.buses
        share = np.maximum(self.system.load_error_share, 0) * (buses.shunt_mw >= 0)
        return dict(zip(buses.name.tolist(), share.T, strict=True))
