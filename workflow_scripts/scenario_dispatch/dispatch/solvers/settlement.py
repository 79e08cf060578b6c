"""The second stage at the real wind, solar and load."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy import sparse

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.data.balancing import OUTPUT, Balancing
from scenario_dispatch.data.grid import TOLERANCE_MW
from scenario_dispatch.dispatch.extension import Values
from scenario_dispatch.dispatch.solvers.problem import Stage
from scenario_dispatch.dispatch.solvers.solved import Solved


@dataclass(frozen=True)
class Settlement:
    """Each array has a row for each interval."""

    first_stage_per_hour: Floats
    second_stage_per_hour: Floats
    unserved_mw: Floats  # (intervals, buses)
    excess_mw: Floats
    spill_mw: Floats
    spill_by_plant_mw: Floats  # (intervals, plants)
    flow_mw: Floats  # (intervals, lines)
    values: Values  # every input and variable of the model, each (intervals, entries)

    @classmethod
    def joined(cls, parts: Sequence["Settlement"]) -> "Settlement":
        """Join the settlements of consecutive intervals."""
        arrays = {
            one.name: np.concatenate([getattr(part, one.name) for part in parts])
            for one in fields(cls)
            if one.name != "values"
        }
        # The buses that have recourse may differ between the parts, and so may those variables.
        values = {
            name: np.concatenate([part.values[name] for part in parts])
            for name, first in parts[0].values.items()
            if all(name in part.values and part.values[name].shape == first.shape for part in parts)
        }
        return cls(**arrays, values=values)


def settle(stage: Stage, known: Values) -> Settlement:
    """Settle many intervals in one LP.

    `known` holds the inputs and the first-stage decisions, each (intervals, entries).
    """
    inputs = {name: values.T for name, values in known.items()}
    return settlement_of(stage.solve(inputs, np.ones(1), copies=len(known["load_mw"])), known)


def settlement_of(solved: Solved, known: Values) -> Settlement:
    """Read the optima of the second stage, which have a case for each interval of `known`."""
    load_mw, available_mw = known["load_mw"], known["available_mw"]
    grid = solved.scope.grid
    recourse = {name: solved[name][0].T for name in solved.model.recourse}
    wind_mw = np.maximum(recourse["wind_mw"], 0.0)
    unserved_mw = np.maximum(recourse["unserved_mw"], 0.0) @ grid.recourse
    spill_by_plant_mw = available_mw - wind_mw
    injection_mw = solved.injection_mw()
    flow_mw = grid.flows.at(injection_mw)

    if len(grid.island) > 1:  # more than one bus
        # Where no line limits it, the LP picks any bus to shed and any plant to spill. Sharing
        # both pro rata costs the same, and does not blame a bus or a line by accident.
        fair_unserved_mw = _pro_rata(unserved_mw, np.maximum(load_mw, 0), grid.island)
        fair_wind_mw = _pro_rata(wind_mw, available_mw, grid.alike_plants)
        change_mw = fair_unserved_mw - unserved_mw + (fair_wind_mw - wind_mw) @ grid.plants
        fair_flow_mw = grid.flows.at(injection_mw + change_mw)
        fits = (np.abs(fair_flow_mw) <= grid.rating_mw + TOLERANCE_MW).all(axis=1, keepdims=True)
        unserved_mw = np.where(fits, fair_unserved_mw, unserved_mw)
        spill_by_plant_mw = np.where(fits, available_mw - fair_wind_mw, spill_by_plant_mw)
        flow_mw = np.where(fits, fair_flow_mw, flow_mw)

    first_stage_per_hour, second_stage_per_hour = solved.costs_per_hour()
    return Settlement(
        first_stage_per_hour=first_stage_per_hour,
        second_stage_per_hour=second_stage_per_hour,
        unserved_mw=unserved_mw,
        excess_mw=np.maximum(recourse["excess_mw"], 0.0).sum(axis=1),
        spill_mw=np.maximum(available_mw.sum(axis=1) - wind_mw.sum(axis=1), 0.0),
        spill_by_plant_mw=np.maximum(spill_by_plant_mw, 0.0),
        flow_mw=flow_mw,
        values={**known, **recourse},
    )


def with_equal_bids_shared(solved: Solved, balancing: Balancing, offer: Offer) -> Solved:
    """The LP picks any of several equal bids. Let them share, in an island if its lines allow."""
    grid, places = solved.scope.grid, solved.model.places[OUTPUT][0]
    output_mw = solved.values[places].T

    def shared_within(zone: Ints) -> Solved:
        values = solved.values.copy()
        values[places] = balancing.shared(offer, output_mw, zone).T
        return replace(solved, values=values)

    in_islands = shared_within(grid.island[balancing.bus])
    is_moved = not np.array_equal(in_islands.values, solved.values)
    if is_moved and grid.rating_mw.size and grid.overloaded(in_islands.injection_mw()):
        return shared_within(balancing.bus)
    return in_islands


def _pro_rata(amount_mw: Floats, basis_mw: Floats, group: Ints) -> Floats:
    """Share out each group's total of `amount_mw` in proportion to `basis_mw`."""
    member = sparse.eye_array(group.max(initial=0) + 1, format="csr")[group]
    share = (amount_mw @ member) / np.maximum(basis_mw @ member, 1e-12)
    return np.asarray(basis_mw * share[:, group])
