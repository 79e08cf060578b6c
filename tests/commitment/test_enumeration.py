"""The MIP against every schedule of a small system, each priced by an LP of its own."""

from itertools import groupby, product

import numpy as np
import pytest
from scipy.optimize import linprog

import scenario_dispatch as sd
from scenario_dispatch.commitment.limits import under_commitment
from scenario_dispatch.commitment.paths import Paths
from scenario_dispatch.commitment.problem import Day, FreeSteps, Problem
from scenario_dispatch.commitment.slow_unit import SlowUnit
from scenario_dispatch.commitment.solving import solve_day
from scenario_dispatch.data.flexibility import Batteries
from scenario_dispatch.data.grid import Grid
from support.commitments import seeds, with_fleet
from support.systems import START, system_of, wind_of

HOURS, SLOW, MARGIN = 6, 2, 0.05
COSTS = sd.Costs(loss_of_load=400, excess=30, spill=2)
TURBINE_MW, TURBINE_PER_MWH = 60, 55


def random_system(rng):
    high = rng.uniform(80, 160, SLOW)
    low = high * rng.uniform(0.3, 0.6, SLOW)
    units = np.column_stack([0 * low, low, high, low * rng.uniform(0.4, 2, SLOW), [12, 20]])
    system = system_of([*units, (0, 0, TURBINE_MW, 99, TURBINE_PER_MWH)], [(0, 90)], np.ones(24))
    hours = rng.choice([-4, -1, 1, 5], SLOW)
    return with_fleet(
        system,
        [1, 1, 0],
        up=rng.integers(1, 4, 3),
        down=rng.integers(1, 3, 3),
        no_load=[*rng.uniform(100, 900, SLOW), 0],
        start_cost=np.sort(rng.uniform(50, 900, (3, 3))),
        start_after_hours=np.tile([0, 3, 5], (3, 1)),
        stop_cost=rng.uniform(0, 80, 3),
        initial_hours=[*hours, 0],
        initial_mw=[*(rng.uniform(low, high) * (hours > 0)), np.nan],
    )


def unit_schedules(system, g):
    """Yield each allowed schedule of a unit: its first-stage cost, its hours on, and its limits."""
    units, fleet = system.units, system.fleet
    low, high, ramp = units.min_mw[g], units.max_mw[g], 60 * units.ramp_mw_per_minute[g]
    before = [bool(fleet.initial_hours[g] > 0)] * abs(fleet.initial_hours[g])
    for on in product([False, True], repeat=HOURS):
        whole = np.array([*before, *on])
        # While it is off, it is one ramp lower for each hour that it is away from being on.
        away = np.abs(np.arange(len(whole))[:, None] - np.flatnonzero(whole)).min(
            axis=1, initial=99
        )
        least_mw = np.maximum(low - ramp * away, 0)
        spells = [(state, list(at)) for state, at in groupby(range(len(whole)), whole.item)]
        cost = (fleet.least_per_hour[g] - low * units.cost_per_mwh[g]) * sum(on)
        is_allowed = before[0] or not least_mw[: len(before)].any()
        for state, at in spells[:-1]:
            is_allowed &= len(at) >= (fleet.up_hours if state else fleet.down_hours)[g]
            is_allowed &= state or least_mw[at].min() == 0
            kind = sum(len(at) >= hours for hours in fleet.start_after_hours[g][1:])
            cost += fleet.stop_cost[g] if state else fleet.start_cost[g][kind]
        if is_allowed:
            most_mw = np.where(whole, high, least_mw)
            cost -= on[-1] * fleet.start_cost[g][0] / 2
            yield cost, on, least_mw[len(before) :], most_mw[len(before) :]


def path_cost(system, schedules, load_mw, wind_mw, keeps_margin):
    """Each hour's variables: the slow units, their margins, and then those of `others`."""
    units, fleet = system.units, system.fleet
    others = [
        TURBINE_PER_MWH,
        -COSTS.spill,
        COSTS.loss_of_load,
        COSTS.excess,
        COSTS.loss_of_load / 2,
    ]
    variable = np.eye(HOURS * (2 * SLOW + len(others))).reshape(HOURS, 2 * SLOW + len(others), -1)
    bounds, rows = [], []
    for t in range(HOURS):
        bounds += [(least_mw[t], most_mw[t]) for _, _, least_mw, most_mw in schedules]
        bounds += [(0, None if on[t] else 0) for _, on, _, _ in schedules]
        bounds += [(0, TURBINE_MW), (0, wind_mw[t]), (0, load_mw[t]), (0, None), (0, None)]
        for g, (_, _, _, most_mw) in enumerate(schedules):
            ramp = 60 * units.ramp_mw_per_minute[g]
            output, top = variable[t, g], variable[t, g] + variable[t, SLOW + g]
            before, first_mw = (variable[t - 1, g], 0) if t else (0, fleet.initial_mw[g])
            rows += [(top, most_mw[t]), (top - before, ramp + first_mw)]
            rows.append((before - output, ramp - first_mw))
            if t + 1 < HOURS:  # nor can it be asked for a margin from which it could not stop
                rows.append((top, max(most_mw[t + 1] + ramp, 0)))
        margin = variable[t, SLOW : 2 * SLOW].sum(axis=0) + variable[t, -1]
        rows.append((-margin, -MARGIN * load_mw[t] * keeps_margin))
    balance = np.array([1] * SLOW + [0] * SLOW + [1, 1, 1, -1, 0]) @ variable
    per_mwh = np.tile([*units.cost_per_mwh[:SLOW], *[0] * SLOW, *others], HOURS)
    result = linprog(per_mwh, *zip(*rows, strict=True), balance, load_mw, bounds)
    return result.fun + COSTS.spill * wind_mw.sum() if result.success else np.inf


@pytest.mark.parametrize("seed", seeds(quick=[0, 1], count=10))
def test_the_schedule_is_the_best_of_all(seed):
    rng = np.random.default_rng(seed)
    system = random_system(rng)
    load_mw = rng.uniform(40, 240, HOURS // 2).repeat(2) + np.array([[8.0], [0.0]])
    paths = Paths.of(
        np.array([0.3, 0.7]), load_mw[..., None], np.sort(rng.uniform(0, 90, (2, HOURS, 1)), axis=0)
    )

    costs = {}
    for schedules in product(*(unit_schedules(system, g) for g in range(SLOW))):
        second = [
            path_cost(
                system, schedules, paths.load_mw[s, :, 0], paths.available_mw[s, :, 0], s == 1
            )
            for s in range(2)
        ]
        on = tuple(one[1] for one in schedules)
        costs[on] = sum(one[0] for one in schedules) + paths.weights @ second
    best = min(costs, key=costs.get)

    fleet = system.fleet
    window = under_commitment(sd.make_window(system, wind_of(np.zeros(24), [90]), START, 1), fleet)
    slow = {g: SlowUnit.of(window, fleet, g) for g in range(SLOW)}
    problem = Problem(window.system, Grid.of(system), slow, Batteries.none(), COSTS, MARGIN)
    states = {g: unit.first_state for g, unit in slow.items()}
    day = Day(paths, FreeSteps.of(window, fleet).during(slice(HOURS)), states, np.zeros(0))
    plan = solve_day(problem, day, 0.0, "a day")
    assert plan.objective == pytest.approx(costs[best], rel=1e-7)
    assert tuple(map(tuple, plan.on[:, :SLOW].T.tolist())) == best
