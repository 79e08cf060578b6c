"""Reads what a commitment needs to know of the committable generators."""

from collections.abc import Sequence

import numpy as np

from scenario_dispatch.common.arrays import Bools, Floats, Texts
from scenario_dispatch.data.cost_curves import Curve, costs_at_limits
from scenario_dispatch.data.system import Fleet, Units
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.pypsa.components import Components
from scenario_dispatch.readers.unit_kinds import LONGEST_QUICK_HOURS, MOST_HOURS, starts_quickly

WAY_OUT = "run without one: `commitment: none` and `decision: dispatch`."


def read_fleet(
    generators: Components, units: Units, fuels: Texts, curves: Sequence[Curve], hours: float
) -> Fleet:
    """The `units` are the generators and then the reservoirs. `hours` is a snapshot's length."""
    is_slow = _is_slow(generators, hours) & (units.max_mw[: len(generators)] > 0)
    if not is_slow.any():
        raise StudyError(
            f"{generators.source}: a commitment needs slow units, and no generator but turbines "
            "and engines is committable. Make some so, with their p_min_pu, start_up_cost, "
            f"min_up_time and min_down_time, or {WAY_OUT}"
        )
    slow, place = generators.chosen(is_slow), np.flatnonzero(is_slow)
    for attribute in ("p_min_pu", "p_max_pu"):
        slow.refuse(
            slow.varies(attribute),
            f"has a {attribute} that changes with time, which a commitment cannot follow. Give it "
            f"one value, or {WAY_OUT}",
        )
    slow.refuse(
        slow.steady("p_nom_mod") > 0,
        "is committed in modules, which is not modelled. Give a generator for each module.",
    )
    is_crossed = slow.steady("p_min_pu") > slow.steady("p_max_pu")
    slow.refuse(is_crossed, "has a p_min_pu above its p_max_pu. Correct one.")

    def of_slow(values: Floats | float, otherwise: float) -> Floats:
        of_all = np.full(len(units.name), otherwise, float)
        of_all[place] = values
        return of_all

    def whole_hours(attribute: str) -> Floats:
        return np.clip(np.ceil(slow.steady(attribute) * hours), 1, MOST_HOURS)

    up_before, down_before = slow.steady("up_time_before"), slow.steady("down_time_before")
    off_hours = np.where(down_before > 0, whole_hours("down_time_before"), MOST_HOURS)
    was_on = (up_before > 0) & (down_before == 0)
    initial_hours = np.where(was_on, whole_hours("up_time_before"), -off_hours)

    least_per_hour, most_per_hour = costs_at_limits(units, curves)
    is_committable = np.zeros(len(units.name), bool)
    is_committable[: len(generators)] = generators.flags("committable")
    return Fleet(
        fuel=fuels,
        is_thermal=is_committable,  # any other keeps its minimum under a commitment too
        is_slow=of_slow(1, 0) > 0,
        must_run=np.zeros(len(units.name), bool),
        up_hours=of_slow(whole_hours("min_up_time"), 1).astype(np.int64),
        down_hours=of_slow(whole_hours("min_down_time"), 1).astype(np.int64),
        start_cost=np.outer(of_slow(slow.steady("start_up_cost"), 0), np.ones(3)),
        start_mmbtu=np.zeros((len(units.name), 3)),
        start_after_hours=np.zeros((len(units.name), 3), np.int64),
        stop_cost=of_slow(slow.steady("shut_down_cost"), 0),
        edge_mw=of_slow(_edge_mw(slow), np.inf),
        least_per_hour=least_per_hour,
        most_per_hour=most_per_hour,
        initial_hours=of_slow(initial_hours, 0).astype(np.int64),
        initial_mw=of_slow(np.where(was_on, np.nan, 0.0), np.nan),
    )


def _is_slow(generators: Components, hours: float) -> Bools:
    is_quick = np.array([starts_quickly([one]) for one in generators.texts("carrier")], bool)
    longest = np.maximum(generators.steady("min_up_time"), generators.steady("min_down_time"))
    is_quick &= longest * hours <= LONGEST_QUICK_HOURS
    return np.asarray(generators.flags("committable") & ~is_quick)


def _edge_mw(slow: Components) -> Floats:
    """PyPSA's limits on a start and a stop are shares of p_nom, and 1 where they are blank."""
    start = np.fmin(slow.steady("ramp_limit_start_up"), 1)
    stop = np.fmin(slow.steady("ramp_limit_shut_down"), 1)
    slow.refuse(
        ~np.isclose(start, stop),
        "has a ramp_limit_start_up that differs from its ramp_limit_shut_down. The commitment has "
        "one limit for both, so give them the same value.",
    )
    slow.refuse(
        start < slow.steady("p_min_pu") - 1e-9,
        "has a ramp_limit_start_up below its p_min_pu, so it could never start. Raise it.",
    )
    return np.asarray(np.maximum(start, slow.steady("p_min_pu")) * slow.nominal)
