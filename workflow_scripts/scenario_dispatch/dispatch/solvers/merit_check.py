"""Checking that the merit order solves the model as it stands.

The merit order is exact for one LP, which this module states independently of the model. The
compiled model must equal it in every row and cost, so any edit sends the run to HiGHS.
"""

import logging
from collections.abc import Iterable, Iterator

import numpy as np
import pyomo.core as pyo
from scipy import sparse

from scenario_dispatch.data.balancing import OUTPUT
from scenario_dispatch.data.merit_order import offer_per_mwh
from scenario_dispatch.data.system import Units
from scenario_dispatch.dispatch.solvers.compiled import CompiledModel, Inequality
from scenario_dispatch.dispatch.solvers.merit import is_plain_plate
from scenario_dispatch.dispatch.solvers.problem import Problem

log = logging.getLogger(__name__)
PAPERS_VARIABLES = {"dispatch_mw", "surplus_mw", "wind_mw", "unserved_mw", "excess_mw"}
CHECKED_SIZES = (1, 3)  # the audit checks every N that was run


def is_edited(problem: Problem) -> bool:
    """Say whether the model has anything that the merit order and the strategies do not know.

    On the network or with reserves, the model's copper-plate equivalent is checked.
    """
    system, costs, plate = problem.system, problem.costs, problem
    if not is_plain_plate(system, costs):
        plate = Problem(system.flattened(), costs.without_reserve())
        known = {name for one in problem.extensions for name in one.known_to_strategies}
        if _component_names(problem) - _component_names(plate) - known:
            return True
    return not all(suits_merit_order(plate, size) for size in CHECKED_SIZES)


def warn_of_edit(aiming_strategies: Iterable[str]) -> None:
    if names := " and ".join(aiming_strategies):
        log.warning(
            "The dispatch model has been edited or extended, and the dispatch obeys it. But the "
            f"scenarios of {names} aim at the unedited model, by the closed forms in "
            "strategies/deciding/, and may be poorly placed. Compare with `dense`."
        )


def suits_merit_order(problem: Problem, scenarios: int) -> bool:
    if not all(extension.suits_merit_order for extension in problem.extensions):
        return False
    model = problem.compiled(scenarios)
    if not PAPERS_VARIABLES.issubset(model.places):
        return False
    assumed = {
        *_unit_limits(model),
        *_cost_curves(model, problem.system.units),
        *_step_limits(model),
        *_scenario_rules(model),
    }
    has_plain_objective = _has_plain_costs(problem, model) and _has_plain_bids(model)
    return has_plain_objective and model.inequalities() == assumed


def _component_names(problem: Problem) -> set[str]:
    components = problem.built(1).component_objects((pyo.Var, pyo.Constraint))
    return {component.local_name for component in components}


def _places(model: CompiledModel, name: str) -> list[int]:
    """Return the places of a variable's entries, or none if the model lacks it."""
    return model.places[name].ravel().tolist() if name in model.places else []


def _at_least(terms: dict[int, int], bound: float = 0.0) -> Inequality:
    """`terms` gives the factor of the variable at each place."""
    return frozenset(terms.items()), bound


def _equal_to_zero(terms: dict[int, int]) -> list[Inequality]:
    return [_at_least(terms), _at_least({place: -factor for place, factor in terms.items()})]


def _unit_limits(model: CompiledModel) -> Iterator[Inequality]:
    names = ("dispatch_mw", "min_mw", "max_mw", "previous_mw", "ramp_mw")
    for x, least, most, previous, ramp in zip(*(_places(model, n) for n in names), strict=True):
        yield _at_least({x: 1, least: -1})
        yield _at_least({most: 1, x: -1})
        yield _at_least({ramp: 1, x: 1, previous: -1})
        yield _at_least({ramp: 1, x: -1, previous: 1})


def _cost_curves(model: CompiledModel, units: Units) -> Iterator[Inequality]:
    dispatch, segments = _places(model, "dispatch_mw"), _places(model, "segment_mw")
    for place, width_mw in zip(segments, units.extra_segments.width_mw.tolist(), strict=True):
        yield _at_least({place: 1})
        yield _at_least({place: -1}, -width_mw)
    for g, curve in units.extra_segments.by_unit.items():
        own = {segments[k]: 1 for k in curve.segments}
        yield _at_least(own | {dispatch[g]: -1}, -curve.first_segment_mw)


def _steps(model: CompiledModel) -> list[list[int]]:
    """Return the places of the balancers' steps in each scenario."""
    if OUTPUT not in model.places:
        return [[] for _ in range(model.scenario_cost.shape[1])]
    steps: list[list[int]] = model.places[OUTPUT].tolist()
    return steps


def _step_limits(model: CompiledModel) -> Iterator[Inequality]:
    lower, upper = _places(model, "step_lower_mw"), _places(model, "step_upper_mw")
    for steps in _steps(model):
        for step, least, most in zip(steps, lower, upper, strict=True):
            yield _at_least({step: 1, least: -1})
            yield _at_least({most: 1, step: -1})


def _scenario_rules(model: CompiledModel) -> Iterator[Inequality]:
    surplus = _places(model, "surplus_mw")[0]
    load = _places(model, "load_mw")[0]
    sheddable = _places(model, "sheddable_mw")[0]
    dispatch = dict.fromkeys(_places(model, "dispatch_mw"), -1)
    yield from _equal_to_zero({surplus: 1, load: 1} | dispatch)

    load_errors = _places(model, "load_error_mw")
    given_load_errors = _places(model, "scenario_load_error_mw")
    names = ("wind_mw", "available_mw", "unserved_mw", "excess_mw")
    by_scenario = zip(*(_places(model, name) for name in names), strict=True)
    steps = _steps(model)
    for s, (wind, available, unserved, excess) in enumerate(by_scenario):
        balance = {surplus: 1, wind: 1, unserved: 1, excess: -1} | dict.fromkeys(steps[s], 1)
        shed_limit = {sheddable: 1, unserved: -1}
        if load_errors:
            yield from _equal_to_zero({load_errors[s]: 1, given_load_errors[s]: -1})
            balance[load_errors[s]] = -1
            shed_limit[given_load_errors[s]] = 1
        yield from _equal_to_zero(balance)
        yield _at_least(shed_limit)
        yield _at_least({available: 1, wind: -1})
        for variable in (wind, unserved, excess):
            yield _at_least({variable: 1})


def _has_plain_costs(problem: Problem, model: CompiledModel) -> bool:
    costs, units = problem.costs, problem.system.units
    dispatch, segments = _places(model, "dispatch_mw"), _places(model, "segment_mw")

    reported = sparse.lil_array(model.reported_cost.shape)
    reported[0, dispatch] = units.cost_per_mwh
    reported[0, segments] = units.surcharge_per_mwh
    rates = {
        "wind_mw": costs.wind - costs.spill,
        "available_mw": costs.spill,
        "unserved_mw": costs.loss_of_load,
        "excess_mw": costs.excess,
    }
    for name, rate in rates.items():
        places = _places(model, name)
        reported[1 + np.arange(len(places)), places] = rate
    if problem.balancing:
        for s, steps in enumerate(_steps(model)):
            reported[1 + s, steps] = problem.balancing.cost_per_mwh

    offered = np.zeros(len(model.base_cost))
    offered[dispatch] = offer_per_mwh(units)[: len(units.name)]
    offered[segments] = units.surcharge_per_mwh
    gap = max(abs(model.reported_cost - reported).max(), abs(model.base_cost - offered).max())
    return gap <= 1e-9 and not model.reported_offset.any()


def _has_plain_bids(model: CompiledModel) -> bool:
    """Say whether each step has its own bid, and nothing else has one."""
    bids = model.bids
    assumed = {
        (s, step, price, 1.0)
        for s, steps in enumerate(_steps(model))
        for step, price in zip(steps, _places(model, "step_bid_per_mwh"), strict=True)
    }
    return set(zip(bids.scenario, bids.column, bids.price, bids.factor, strict=True)) == assumed
