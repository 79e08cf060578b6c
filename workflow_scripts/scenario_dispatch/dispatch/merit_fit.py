"""Showing that the merit order solves the model as it stands in `model.py`.

The merit order is right for one LP, which is spelt out here. The compiled model must equal it row
for row, so anything that a researcher adds or changes there sends the run to HiGHS.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from scenario_dispatch.dispatch.compiled import CompiledModel
from scenario_dispatch.dispatch.problem import Problem
from scenario_dispatch.window import Window

VARIABLES = {"dispatch_mw", "surplus_mw", "wind_mw", "unserved_mw", "excess_mw"}


def why_not_merit_order(problem: Problem, window: Window) -> str | None:
    """None if it is exact with one scenario, which is how intervals are settled."""
    costs = problem.costs
    if window.system.is_network or costs.reserve is not None:
        return "the merit order knows neither lines nor reserves"
    if not -costs.excess <= costs.wind - costs.spill <= costs.loss_of_load:
        return "at these costs wind is not used just as far as it is needed"
    if min(window.min_mw.min(), window.load_mw.min()) < 0:
        return "a unit's output or the load can be negative"
    return None if fits(problem, 1) else "the model is not the paper's"


def fits(problem: Problem, scenarios: int) -> bool:
    model = problem.compiled(scenarios)
    decisions = model.first_stage | model.recourse
    if {name for name, places in decisions.items() if places.size} != VARIABLES:
        return False
    if sum(places.size for places in decisions.values()) != len(model.base_cost):
        return False
    assumed = {(frozenset(terms.items()), 0.0) for terms in _at_least_zero(model)}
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
    for wind, available, unserved, excess in zip(*map(at.__getitem__, by_scenario), strict=True):
        yield from ({wind: 1}, {unserved: 1}, {excess: 1})
        yield from ({available: 1, wind: -1}, {sheddable: 1, unserved: -1})
        equations.append({surplus: 1, wind: 1, unserved: 1, excess: -1})
    for terms in equations:
        yield from (terms, {place: -factor for place, factor in terms.items()})


def _has_plain_costs(problem: Problem, model: CompiledModel) -> bool:
    """The tie-break may be any that lies on the units' output alone."""
    costs, at = problem.costs, model.places
    assumed = sparse.lil_array(model.reported_cost.shape)
    assumed[0, at["dispatch_mw"]] = problem.system.units.cost_per_mwh
    for name, rate in (
        ("wind_mw", costs.wind - costs.spill),
        ("available_mw", costs.spill),
        ("unserved_mw", costs.loss_of_load),
        ("excess_mw", costs.excess),
    ):
        assumed[1 + np.arange(at[name].size), at[name].ravel()] = rate
    elsewhere = np.delete(model.base_cost, at["dispatch_mw"])
    differs = abs(model.reported_cost - assumed).max() > 1e-9
    return not (differs or elsewhere.any() or model.reported_offset.any())
