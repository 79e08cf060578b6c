"""The recourse at the wind, solar and load that really came."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.grid import TOLERANCE_MW
from scenario_dispatch.dispatch.solvers.problem import Stage
from scenario_dispatch.dispatch.solvers.solved import Solved


@dataclass(frozen=True)
class Settlement:
    """Each array has one row an interval."""

    first_stage_per_hour: Floats
    second_stage_per_hour: Floats
    unserved_mw: Floats  # (intervals, buses)
    excess_mw: Floats
    spill_mw: Floats
    flow_mw: Floats  # (intervals, lines)
    deployed_mw: Floats  # (intervals, units), without columns if there are no reserves


def settle(stage: Stage, known: dict[str, Floats]) -> Settlement:
    """`known` holds the inputs and first-stage decisions, each (entries, intervals).

    The recourse changes nothing in later intervals, so many are settled in one solve.
    """
    load_mw, available_mw = known["load_mw"].T, known["available_mw"].T
    solver = stage.solve(known, np.ones(1), copies=len(load_mw))
    solved = Solved(solver.model, grid := stage.grid, solver.values)
    first_stage, second_stage = solved.costs_per_hour()
    wind_mw, unserved_mw, excess_mw = (
        np.maximum(solved[name][0].T, 0.0) for name in ("wind_mw", "unserved_mw", "excess_mw")
    )
    unserved_mw = unserved_mw @ grid.recourse
    flow_mw = grid.flows.at(injection_mw := solved.injection_mw())
    if len(grid.island) > 1:
        # Where no line stands in the way the LP picks any bus to shed and any plant to spill.
        # Sharing both pro rata costs the same, and does not blame a bus or a line by accident.
        fair_unserved_mw = _pro_rata(unserved_mw, np.maximum(load_mw, 0), grid.island)
        fair_wind_mw = _pro_rata(wind_mw, available_mw, grid.plants @ grid.island)
        change_mw = fair_unserved_mw - unserved_mw + (fair_wind_mw - wind_mw) @ grid.plants
        fair_flow_mw = grid.flows.at(injection_mw + change_mw)
        fits = (np.abs(fair_flow_mw) <= grid.rating_mw + TOLERANCE_MW).all(axis=1, keepdims=True)
        unserved_mw = np.where(fits, fair_unserved_mw, unserved_mw)
        flow_mw = np.where(fits, fair_flow_mw, flow_mw)
    spill_mw = np.maximum(available_mw.sum(axis=1) - wind_mw.sum(axis=1), 0.0)
    has_reserves = "deployed_mw" in solver.model.places
    deployed_mw = solved["deployed_mw"][0].T if has_reserves else np.zeros((len(load_mw), 0))
    return Settlement(
        first_stage,
        second_stage,
        unserved_mw,
        excess_mw.sum(axis=1),
        spill_mw,
        flow_mw,
        deployed_mw,
    )


def _pro_rata(amount_mw: Floats, basis_mw: Floats, island: Floats | Ints) -> Floats:
    """Share each island's total of `amount_mw` out in proportion to `basis_mw`."""
    which = np.asarray(island, dtype=np.int64)
    member = sparse.eye_array(which.max(initial=0) + 1, format="csr")[which]
    return np.asarray(
        basis_mw * ((amount_mw @ member) / np.maximum(basis_mw @ member, 1e-12))[:, which]
    )
