"""The cost of one more MWh at settlement."""

from dataclasses import replace

import numpy as np
import pytest

import scenario_dispatch as sd
from support.balancing import errors_for, steady_day, with_flexibility
from support.commitments import seeds
from support.systems import START, random_case, simulate, system_of, wind_of

SLOW, FAST = (0, 0, 200, 200, 20), (0, 0, 15, 15, 70)
COSTS = sd.Costs(loss_of_load=900, excess=40, wind=5, spill=2)
SOLVERS = pytest.mark.parametrize("solver", ["auto", "highs"])


def run_of(window, strategy="deterministic", costs=COSTS, **options):
    return simulate(window, errors_for(window), sd.make_strategy(strategy), costs, **options)


@SOLVERS
def test_it_is_that_of_what_responds_last(solver):
    # The dispatch counts on the wind of the hour before.
    wind_mw = [50, 60, 50, 20, 20] + [30] * 19
    window = steady_day([SLOW, FAST], wind_mw)
    plain = run_of(window, solver=solver)
    # Spilled wind costs 5 and saves 2. With none to spare, the next MWh is shed.
    np.testing.assert_allclose(plain.settled_price_per_mwh[1:5], [3, 900, 900, 900], atol=1e-3)
    np.testing.assert_allclose(plain.unserved_mw[1:5], [0, 10, 30, 0], atol=1e-6)
    np.testing.assert_allclose(plain.price_per_mwh[1:5, 0], 20, atol=1e-3)

    fast = run_of(with_flexibility(window, ["g1"]), solver=solver)
    np.testing.assert_allclose(fast.settled_price_per_mwh[1:5], [3, 70, 900, 70], atol=1e-3)


@SOLVERS
def test_one_more_mwh_saves_the_cost_of_excess(solver):
    window = steady_day([(0, 130, 200, 200, 20)], [50] * 24)
    window = replace(window, min_mw=np.full((24, 1), 130.0))
    np.testing.assert_allclose(run_of(window, solver=solver).settled_price_per_mwh, -40, atol=1e-3)


@SOLVERS
def test_a_battery_sets_it_at_its_bid(solver):
    window = steady_day([SLOW], [50, 40] + [40] * 22)
    run = run_of(with_flexibility(window, [], [(0, 50, 1000, 1, 250)]), solver=solver)
    # It fills at full power in the first hour. Then it bids 20 × (1.5 - 300 / 1000), and the
    # shortfall is met by charging less.
    assert run.battery_b0_charge_mwh[:2] == pytest.approx([300, 340])
    assert run.settled_price_per_mwh[1] == pytest.approx(24, abs=1e-3)


@SOLVERS
def test_foresight_would_serve_one_more_mwh_in_the_dispatch(solver):
    run = run_of(
        steady_day([(0, 0, 70, 70, 20)], [50, 10, 120] + [50] * 21, capacity_mw=200),
        "perfect",
        solver=solver,
    )
    np.testing.assert_allclose(run.settled_price_per_mwh[:3], [20, 900, 3], atol=1e-3)


def test_an_interval_without_a_forecast_has_the_dispatchs_price():
    window = steady_day([SLOW], [50] * 24)
    run = run_of(replace(window, uses_actual_values=np.arange(24) == 5))
    np.testing.assert_allclose(run.settled_price_per_mwh[4:7], [900, 20, 900], atol=1e-3)


def test_on_a_network_it_is_weighted_by_load():
    # Wind is spilled at the first bus, while the second, behind a full line, sheds load.
    system = system_of([SLOW], [(0, 300)], [100] * 48, (0.25, 0.75), [(0, 1, 50, 0.1)])
    window = sd.make_window(system, wind_of([200] * 48, [300]), START + 1, 1)
    run = run_of(window)
    np.testing.assert_allclose(run.unserved_mw, 25, atol=1e-6)
    np.testing.assert_allclose(run.settled_price_per_mwh, 0.25 * 3 + 0.75 * 900, atol=1e-3)


@pytest.mark.parametrize("seed", seeds([0], 6))
@pytest.mark.parametrize("option", ["plain", "fast", "reserve"])
@pytest.mark.parametrize("buses", [1, 4])
def test_it_matches_a_finite_difference(buses, option, seed):
    case, costs = random_case(seed, buses, days_before=1)
    costs = replace(costs, reserve=2.0 if option == "reserve" else None)
    step_mw = 0.01

    def three_scenarios(interval, rng):
        return sd.Scenarios(
            np.outer([-30, 0, 30], np.ones(interval.errors.dimension)), np.ones(3) / 3
        )

    def run_with(more_mw):
        """The load is uncertain, so the dispatch of an interval does not see a change in it."""
        load = replace(case.system.load, values_mw=case.system.load.values_mw + more_mw[:, None])
        system = replace(case.system, load=load)
        window = sd.make_window(system, case.wind, START + 1, 1, uncertain=("wind", "load"))
        if option == "fast":
            window = with_flexibility(window, ["g0", "g1"])
        return simulate(window, errors_for(window), three_scenarios, costs)

    run = run_with(np.zeros(48))
    _, hours = np.unique(run.settled_price_per_mwh.round(2), return_index=True)
    assert len(hours) > 1
    for t in hours[:: -(-len(hours) // 4)]:
        raised = run_with(step_mw * (np.arange(48) == 24 + t))
        rise = (raised.second_stage_cost[t] - run.second_stage_cost[t]) / step_mw
        assert run.settled_price_per_mwh[t] == pytest.approx(rise, abs=0.01)
