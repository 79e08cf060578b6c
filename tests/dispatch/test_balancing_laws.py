"""What must hold of balancing at any lead, on any grid and with any batteries."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import scenario_dispatch as sd
from support.balancing import Case, errors_for

SEEDS = pytest.mark.parametrize("seed", range(8))


@cache
def data(minutes, network):
    system = sd.read_system(interval_minutes=minutes, network=network)
    return system, sd.read_wind(interval_minutes=minutes)


def drawn(seed, minutes=30):
    """A day of RTS-GMLC at a lead of up to eight hours, and its balancing."""
    rng = np.random.default_rng(seed)
    system, wind = data(minutes, "dc" if seed % 4 == 3 else "copper-plate")
    day = np.datetime64("2020-04-01") + rng.integers(250)
    window = sd.make_window(system, wind, day, 1, lead_intervals=int(rng.integers(2, 17)))
    batteries = {
        name: {
            "bus": int(rng.choice([101, 214, 313])),
            "power_mw": (power_mw := rng.uniform(20, 200)),
            "energy_mwh": power_mw * rng.uniform(0.5, 4),
            "efficiency": rng.uniform(0.7, 1),
        }
        for name in ("a", "b")
    }
    return window, {"fast_units": bool(seed % 2), "batteries": batteries}


def trusting(window, forecast_mw):
    errors_mw = forecast_mw - window.forecast_mw
    return lambda interval, rng: sd.Scenarios(errors_mw[interval.index][None], np.ones(1))


def cost(window, strategy, balancing):
    return sd.simulate(window, errors_for(window, 100), strategy, balancing=balancing).total_cost


@SEEDS
def test_an_exact_forecast_has_almost_no_regret(seed):
    window, balancing = drawn(seed)
    best, exact, persistence = (
        cost(window, strategy, balancing)
        for strategy in (
            sd.make_strategy("perfect"),
            trusting(window, window.wind_mw),
            sd.make_strategy("deterministic"),
        )
    )
    # A battery's bid is no optimum, so one from an older charge may happen to cost a little less.
    assert -0.01 * best < exact - best < 0.002 * best
    assert exact < persistence


@pytest.mark.parametrize("seed", [0, 1, 5, 9])
@pytest.mark.parametrize("bias_mw", [-100, 100])
def test_a_fresher_state_is_no_dearer(seed, bias_mw):
    stale, balancing = drawn(seed, minutes=5)
    balancing["fast_units"] = True
    if seed:
        del balancing["batteries"]
    fresh = sd.make_window(stale.system, stale.wind, stale.first_day, 1)
    fresh_cost, stale_cost = (
        cost(window, trusting(window, window.wind_mw + bias_mw), balancing)
        for window in (fresh, stale)
    )
    assert fresh_cost <= stale_cost * (1.002 if "batteries" in balancing else 1 + 1e-9)


@SEEDS
def test_the_names_and_the_order_of_batteries_change_nothing(seed):
    window, balancing = drawn(seed, minutes=60)
    first, second = balancing["batteries"].values()
    second["efficiency"] = first["efficiency"]  # so that their first bids are equal
    costs = {
        cost(window, sd.make_strategy("tail", 3), balancing | {"batteries": batteries})
        for batteries in ({"a": first, "z": second}, {"z": first, "a": second})
    }
    assert len(costs) == 1


@pytest.mark.parametrize("solver", ["auto", "highs"])
def test_two_halves_of_a_battery_cost_what_the_whole_does(solver):
    window, _ = drawn(0, minutes=60)
    whole, half = ({"power_mw": mw, "energy_mwh": 2 * mw} for mw in (120, 60))
    one, two = (
        sd.simulate(
            window,
            errors_for(window, 100),
            sd.make_strategy("tail", 3),
            solver=solver,
            balancing={"batteries": batteries},
        ).total_cost
        for batteries in ({"a": whole}, {"a": half, "b": half})
    )
    assert two == pytest.approx(one, rel=1e-6)


@SEEDS
def test_no_decision_reads_a_later_state(seed):
    lead, changed_at = 1 + seed % 4, 10
    case = Case.random(seed, buses=(1, 4)[seed // 4], lead=lead)
    window = case.window
    wind_mw = window.wind_mw.copy()
    wind_mw[changed_at:] = window.capacity_mw - wind_mw[changed_at:]
    runs = [
        sd.simulate(one, errors_for(window), sd.make_strategy("tail", 3), case.costs)
        for one in (window, replace(window, wind_mw=wind_mw))
    ]
    known = slice(0, changed_at + lead)
    np.testing.assert_array_equal(runs[0].dispatch_mw[known], runs[1].dispatch_mw[known])
    assert runs[0].second_stage_cost[changed_at] != runs[1].second_stage_cost[changed_at]


def test_a_battery_that_lasts_less_than_the_lead_still_saves_money():
    window = sd.make_window(*data(15, "copper-plate"), "2020-07-08", 2, lead_intervals=4)
    model, tail = sd.make_error_model(window, "empirical"), sd.make_strategy("tail", 5)
    without, with_one = (
        sd.simulate(window, model, tail, balancing={"fast_units": False, "batteries": batteries})
        for batteries in ({}, {"b": {"power_mw": 200, "energy_mwh": 100}})
    )
    assert with_one.total_cost < without.total_cost - 10_000
