"""Showing that the merit order solves the model as it stands in `model.py`.

The merit order is right for one LP, which is spelt out here. The compiled model must equal it row
for row, so anything that a researcher adds or changes there sends the run to HiGHS.
"""

import logging
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
import pyomo.core as pyo
from scipy import sparse

from scenario_dispatch.data.merit_order import offer_per_mwh
from scenario_dispatch.data.system import Units
from scenario_dispatch.dispatch.solvers.compiled import CompiledModel
from scenario_dispatch.dispatch.solvers.merit import ModelCheck
from scenario_dispatch.dispatch.solvers.problem import Problem
from scenario_dispatch.strategies.registry import STRATEGIES

log = logging.getLogger(__name__)
VARIABLES = {"dispatch_mw", "surplus_mw", "wind_mw", "unserved_mw", "excess_mw"}
OPTIONAL = {"further_mw", "segment_mw"}
# With reserves and lines the model has these too. Whatever else it has was added.
FURTHER = {
    *("reserve_mw", "deployed_mw", "reserve_limit", "forward_mw", "backward_mw"),
    *("scheduled_flow_mw", "scheduled_flow", "flow_limit"),
    *("deployed_segment_mw", "deployed_curve", "segment_limit"),
}
CHECKED_SIZES = (1, 3)  # the audit checks every N that was run


def check_model(problem: Problem) -> ModelCheck:
    """On the network or with reserves, it is the copper-plate equivalent that is compared."""
    system, costs, plate = problem.system, problem.costs, problem
    is_extended = False
    if system.is_network or costs.reserve is not None:
        plate = Problem(system.flattened(), replace(costs, reserve=None))
        is_extended = bool(_names(problem) - _names(plate) - FURTHER)
    is_edited = is_extended or not all(fits(plate, size) for size in CHECKED_SIZES)
    return ModelCheck(is_edited)


def warn_if_aiming(check: ModelCheck, strategies: Iterable[str]) -> None:
    aiming = [name for name in strategies if name in STRATEGIES and STRATEGIES[name].aims]
    if check.is_edited and aiming:
        log.warning(
            "dispatch/model.py has been edited, and the dispatch obeys it. But the scenarios of "
            f"{' and '.join(aiming)} aim at the unedited model, by the closed forms in "
            "merit_order.py, and may be poorly placed. Compare with `dense`."
        )


def _names(problem: Problem) -> set[str]:
    parts = problem.built(1).component_objects((pyo.Var, pyo.Constraint))
    return {part.local_name for part in parts if len(part)}


def fits(problem: Problem, scenarios: int) -> bool:
    model = problem.compiled(scenarios)
    decisions = model.first_stage | model.recourse
    if {name for name, places in decisions.items() if places.size} - OPTIONAL != VARIABLES:
        return False
    if sum(places.size for places in decisions.values()) != len(model.base_cost):
        return False
    assumed = {(frozenset(terms.items()), 0.0) for terms in _at_least_zero(model)}
    assumed |= {(frozenset(t.items()), mw) for t, mw in _curves(model, problem.system.units)}
    return model.inequalities() == assumed and _has_plain_costs(problem, model)


def _at_least_zero(model: CompiledModel) -> Iterator[dict[int, int]]:
    """Each sum as {a variable's place: its factor}."""
    at = {name: places.ravel().tolist() for name, places in model.places.items()}
    by_unit = ("dispatch_mw", "min_mw", "max_mw", "previous_mw", "ramp_mw")
    for x, least, most, previous, ramp in zip(*map(at.__getitem__, by_unit), strict=True):
        yield from ({x: 1, least: -1}, {most: 1, x: -1})
        yield from ({ramp: 1, x: sign, previous: -sign} for sign in (1, -1))

    (surplus,), (load,), (sheddable,) = at["surplus_mw"], at["load_mw"], at["sheddable_mw"]
    equations = [{surplus: 1, load: 1} | dict.fromkeys(at["dispatch_mw"], -1)]
    by_scenario = ("wind_mw", "available_mw", "unserved_mw", "excess_mw")
    rows = zip(*map(at.__getitem__, by_scenario), strict=True)
    for s, (wind, available, unserved, excess) in enumerate(rows):
        segments, extra = (at[name][s : s + 1] for name in ("further_mw", "extra_load_mw"))
        equations += [{one: 1, other: -1} for one, other in zip(segments, extra, strict=True)]
        yield from ({wind: 1}, {unserved: 1}, {excess: 1})
        yield from (
            {available: 1, wind: -1},
            {sheddable: 1, unserved: -1} | dict.fromkeys(extra, 1),
        )
        equations.append(
            {surplus: 1, wind: 1, unserved: 1, excess: -1} | dict.fromkeys(segments, -1)
        )
    for terms in equations:
        yield from (terms, {place: -factor for place, factor in terms.items()})


def _curves(model: CompiledModel, units: Units) -> Iterator[tuple[dict[int, int], float]]:
    """Each sum, with the least that it may be."""
    segments, at = units.extra_segments, model.places
    for first in segments.firsts:
        own = np.flatnonzero(segments.unit == segments.unit[first])
        terms = dict.fromkeys(at["segment_mw"][own].tolist(), 1)
        yield terms | {int(at["dispatch_mw"][segments.unit[first]]): -1}, -segments.start_mw[first]
        for place, width_mw in zip(terms, segments.width_mw[own].tolist(), strict=True):
            yield from (({place: 1}, 0.0), ({place: -1}, -width_mw))


def _has_plain_costs(problem: Problem, model: CompiledModel) -> bool:
    costs, units, at = problem.costs, problem.system.units, model.places
    assumed = sparse.lil_array(model.reported_cost.shape)
    assumed[0, at["dispatch_mw"]] = units.cost_per_mwh
    assumed[0, at["segment_mw"]] = units.surcharge_per_mwh
    for name, rate in (
        ("wind_mw", costs.wind - costs.spill),
        ("available_mw", costs.spill),
        ("unserved_mw", costs.loss_of_load),
        ("excess_mw", costs.excess),
    ):
        assumed[1 + np.arange(at[name].size), at[name].ravel()] = rate
    offers = np.zeros(len(model.base_cost))
    offers[at["dispatch_mw"]] = offer_per_mwh(units)[: len(units.name)]
    offers[at["segment_mw"]] = units.surcharge_per_mwh
    gap = max(abs(model.reported_cost - assumed).max(), abs(model.base_cost - offers).max())
    return not (gap > 1e-9 or model.reported_offset.any())
