"""Fast units and batteries, against closed forms, their physical limits and another program."""

from dataclasses import replace

import numpy as np
import pytest

import scenario_dispatch as sd
from scenario_dispatch.dispatch.simulate import with_balancing
from scenario_dispatch.dispatch.solvers import problem
from scenario_dispatch.dispatch.solvers.audit import PlateLP
from scenario_dispatch.errors import SolverError
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.strategies.interval import interval_at
from support.balancing import (
    BOTH,
    Case,
    errors_for,
    reference_costs,
    steady_day,
    with_flexibility,
)
from support.references import cell_runs
from support.systems import UNBALANCED, simulate

SOLVERS = pytest.mark.parametrize("solver", ["auto", "highs"])
SLOW, FAST = (0, 0, 200, 200, 20), (0, 0, 50, 15, 60)


def dispatched(window, name="deterministic", solver="auto", costs=None):
    return sd.simulate(window, errors_for(window), sd.make_strategy(name), costs, solver=solver)


def uneven(interval, rng):
    return sd.Scenarios(interval.errors.quantile([0.03, 0.3, 0.8]), np.array([0.1, 0.3, 0.6]))


@SOLVERS
def test_a_fast_unit_meets_a_shortfall_within_its_ramp_and_must_ramp_down_again(solver):
    window = with_flexibility(steady_day([SLOW, FAST], [90, 70, 45] + [45] * 21), fast=["g1"])
    run = dispatched(window, solver=solver)
    np.testing.assert_allclose(run.fast_mw[:5], [0, 15, 25, 10, 0], atol=1e-6)
    np.testing.assert_allclose(run.unserved_mw[:5], [0, 5, 0, 0, 0], atol=1e-6)
    # The first stage does not count on the 10 MW that it must still give in the fourth hour.
    np.testing.assert_allclose(run.dispatch_mw[:5], [10, 10, 30, 55, 55], atol=1e-6)
    np.testing.assert_allclose(run.spill_mw[:5], [0, 0, 0, 10, 0], atol=1e-6)
    assert run.fast_cost.sum() == pytest.approx(50 * 60)
    assert run.second_stage_cost.sum() == pytest.approx(50 * 60 + 5 * 1000)


@SOLVERS
def test_a_battery_follows_its_bid_and_pays_for_the_energy_that_it_has_lost(solver):
    day = steady_day([SLOW], [50, 41] + [41] * 22)
    run = dispatched(with_flexibility(day, batteries=[(0, 30, 200, 0.81, 100)]), solver=solver)
    # At 45% it buys below 20 × 1.05 × 0.9 = $18.90/MWh, so the unit does not charge it again.
    np.testing.assert_allclose(run.battery_b0_mw, [0, 9] + [0] * 22, atol=1e-6)
    np.testing.assert_allclose(run.battery_b0_charge_mwh, [100] + [90] * 23, atol=1e-6)
    np.testing.assert_allclose(run.second_stage_cost, [0] * 23 + [10 * 20], atol=1e-6)
    assert run.stored_energy_cost.sum() == pytest.approx(10 * 20)
    assert not run.expected_second_stage_cost.any()  # bids are not costs


@SOLVERS
def test_a_full_battery_does_not_waste_excess_by_charging_and_discharging_at_once(solver):
    day = steady_day([(0, 130, 130, 130, 20)], [0] * 24)
    day = replace(day, min_mw=day.max_mw)
    run = dispatched(with_flexibility(day, batteries=[(0, 50, 100, 0.25, 90)]), solver=solver)
    np.testing.assert_allclose(run.charging_mw, [20] + [0] * 23, atol=1e-6)
    np.testing.assert_allclose(run.excess_mw, [10] + [30] * 23, atol=1e-6)
    assert not run.discharge_mw.any()


@pytest.mark.parametrize("seed", range(6))
def test_both_solvers_agree_with_a_new_lp_for_each_stage(seed):
    uncertain = ("wind", "load") if seed % 3 == 0 else ("wind",)
    case = Case.random(seed, lead=1 + seed % 4, uncertain=uncertain)
    model = errors_for(case.plain)

    def scenarios_at(t):
        interval = interval_at(case.plain, t, model.at(t), case.costs)
        drawn = uneven(interval, None)
        outcomes = interval.outcomes(drawn.errors_mw, drawn.weights)
        load_mw = interval.load_mw + outcomes.load_error_mw.sum(axis=1)
        return load_mw, outcomes.available_mw[:, 0], outcomes.weights

    expected = reference_costs(case, scenarios_at)
    runs = [
        sd.simulate(case.window, model, uneven, case.costs, solver=s) for s in ("auto", "highs")
    ]
    for run in runs:
        np.testing.assert_allclose(run.first_stage_cost + run.second_stage_cost, expected, 1e-6)
    merit, highs = (run.to_frame().drop(columns="price_per_mwh") for run in runs)
    assert list(merit) == list(highs)
    np.testing.assert_allclose(merit, highs, rtol=1e-6, atol=1e-4)


@pytest.mark.parametrize("seed", range(9))
def test_batteries_keep_their_energy_balance_and_fast_units_their_ramps(seed):
    case = Case.random(seed, buses=(1, 1, 4)[seed % 3], lead=(1, 3)[seed % 2])
    costs = replace(case.costs, reserve=2.0 if seed > 5 else None)
    known_mw = []

    def watching(interval, rng):
        known_mw.append(list(interval.fast_output_mw.values()))
        return sd.Scenarios(interval.errors.sample(4, rng), np.full(4, 0.25))

    window, plain, batteries = case.window, case.plain, case.flexibility.batteries
    run = sd.simulate(window, errors_for(window), watching, costs)

    for i, name in enumerate(batteries.name):
        power_mw, charge_mwh = (getattr(run, f"battery_{name}_{c}") for c in ("mw", "charge_mwh"))
        kept = batteries.charging_efficiency[i]
        stored_mwh = np.where(power_mw < 0, -power_mw * kept, -power_mw / kept)
        expected_mwh = batteries.initial_mwh[i] + stored_mwh.cumsum()
        np.testing.assert_allclose(charge_mwh, expected_mwh, atol=1e-5)
        assert 0 <= charge_mwh.min() < charge_mwh.max() <= batteries.energy_mwh[i]
        assert np.abs(power_mw).max() <= batteries.power_mw[i] + 1e-6

    lead = plain.observed.lead
    fast_mw = np.array(known_mw[lead:])
    assert np.isnan(known_mw[:lead]).all()
    np.testing.assert_allclose(fast_mw.sum(axis=1), run.fast_mw[:-lead], atol=1e-6)
    assert (np.abs(np.diff(fast_mw, axis=0)) <= plain.ramp_mw[case.is_fast] + 1e-6).all()
    assert (fast_mw >= plain.min_mw[:-lead, case.is_fast] - 1e-6).all()
    assert (fast_mw <= plain.max_mw[:-lead, case.is_fast] + 1e-6).all()

    supplied_mw = run.dispatch_mw + run.deployed_mw + run.fast_mw + run.discharge_mw
    supplied_mw += plain.available_mw.sum(axis=1) - run.spill_mw + run.unserved_mw
    taken_mw = plain.total_load_mw + run.charging_mw + run.excess_mw
    np.testing.assert_allclose(supplied_mw, taken_mw, atol=1e-5)


@pytest.mark.parametrize(
    ("name", "size", "network", "solver"),
    [
        ("margin", None, "copper-plate", "highs"),
        ("mc", 5, "copper-plate", "auto"),
        ("is", 5, "copper-plate", "auto"),
        ("tail", 5, "copper-plate", "auto"),
        ("tail", 5, "dc", "auto"),
    ],
)
@pytest.mark.parametrize("lead", [1, 4])
def test_no_first_stage_moves_before_the_lead_lets_it_know(name, size, network, solver, lead):
    system, wind = (
        sd.read_system(interval_minutes=60, network=network),
        sd.read_wind(interval_minutes=60),
    )
    changed_at = 1
    values_mw = wind.output.values_mw.copy()
    values_mw[wind.output.rows("2020-07-08", 1).start + changed_at :] *= 0.3
    runs = []
    for one in (wind, replace(wind, output=replace(wind.output, values_mw=values_mw))):
        window = sd.make_window(system, one, "2020-07-08", 1, lead_intervals=lead)
        strategy = sd.make_strategy(name, size)
        runs.append(
            sd.simulate(window, errors_for(window), strategy, solver=solver, balancing=BOTH)
        )

    def first_change(column):
        return np.flatnonzero(getattr(runs[0], column) != getattr(runs[1], column))[0]

    assert first_change("fast_mw") == changed_at  # so the state could give the wind away
    assert first_change("dispatch_mw") == first_change("first_stage_cost") == changed_at + lead


def test_a_strategy_sees_the_state_of_the_lead_and_cannot_change_it():
    case, seen = Case.random(2, lead=3), []

    def meddling(interval, rng):
        seen.append(interval.charge_mwh["b1"])
        interval.charge_mwh["b1"] = 0.0
        return uneven(interval, rng)

    run = sd.simulate(case.window, errors_for(case.window), meddling, case.costs)
    initial_mwh = case.flexibility.batteries.initial_mwh[1]
    np.testing.assert_allclose(seen, [initial_mwh] * 3 + list(run.battery_b1_charge_mwh[:-3]))
    plain = interval_at(case.plain, 5, errors_for(case.plain).at(5), case.costs)
    assert plain.charge_mwh == plain.fast_output_mw == {}


@pytest.mark.parametrize(
    "options",
    [{}, {"cost_curves": "segments"}, {"network": "dc"}],
    ids=["plain", "curves", "network"],
)
def test_with_perfect_foresight_fast_units_change_no_cost_at_any_lead(options):
    """Both stages then form one dispatch, and `perfect` knows the latest state."""
    system, wind = sd.read_system(interval_minutes=30, **options), sd.read_wind(interval_minutes=30)
    window = sd.make_window(system, wind, "2020-08-26", 1, lead_intervals=8)
    plain = simulate(window, errors_for(window), sd.make_strategy("perfect"))
    fast = dispatched(with_balancing(window, {"fast_units": True}), "perfect")
    assert fast.fast_mw.max() > 10
    assert fast.total_cost == pytest.approx(plain.total_cost, rel=1e-7)


def test_fast_units_follow_their_cost_curves_in_both_solvers():
    system = sd.read_system(interval_minutes=30, cost_curves="segments")
    window = sd.make_window(system, sd.read_wind(interval_minutes=30), "2020-07-08", 1)
    outputs_mw = []

    def watching(interval, rng):
        outputs_mw.append([interval.fast_output_mw.get(name, 0) for name in system.units.name])
        return uneven(interval, rng)

    merit, highs = (
        sd.simulate(window, errors_for(window, 100), watching, solver=solver, balancing=BOTH)
        for solver in ("auto", "highs")
    )
    assert merit.total_cost == pytest.approx(highs.total_cost, rel=1e-8)
    fuel_cost = system.units.cost_per_hour(np.array(outputs_mw[1:48])) / 2
    assert fuel_cost.max() > 1000
    np.testing.assert_allclose(merit.fast_cost[:-1], fuel_cost, atol=1e-6)


@pytest.mark.parametrize("module", ["monte_carlo", "importance"])
@pytest.mark.parametrize("uncertain", [("wind",), ("wind", "load")])
def test_vectorised_replications_are_those_that_highs_solves_one_by_one(module, uncertain):
    """With so many replications, scenarios and steps, the optimum's bracket is halved."""
    system, wind = sd.read_system(interval_minutes=60), sd.read_wind(interval_minutes=60)
    window = sd.make_window(system, wind, "2020-07-08", 1, lead_intervals=2, uncertain=uncertain)
    setup, model = Setup(with_balancing(window, BOTH), sd.Costs(), 30), errors_for(window, 150)
    together, simulator = cell_runs(setup, module, model, 20)
    assert simulator.methods == {"merit order"}
    alone, _ = cell_runs(setup, module, model, 2, "highs")
    for pair in zip(together[:2], alone, strict=True):
        frames = (run.to_frame().drop(columns="price_per_mwh") for run in pair)
        np.testing.assert_allclose(*frames, rtol=1e-6, atol=1e-3)


def test_the_merit_orders_price_is_what_one_more_mw_of_load_costs():
    case = Case.random(4)
    model = errors_for(case.window)
    merit, highs = (
        sd.simulate(case.window, model, uneven, case.costs, solver=solver).price_per_mwh
        for solver in ("auto", "highs")
    )
    assert np.isclose(merit, highs, atol=1e-3).mean() > 0.9  # elsewhere it is not unique
    assert (merit >= highs - 1e-3).all()


def test_the_audit_notices_an_offer_that_the_merit_order_did_not_use():
    case = Case.random(2, lead=2)
    setup = Setup(case.window, case.costs, 3)
    _, simulator = cell_runs(setup, "monte_carlo", errors_for(case.window), 2)
    samples = [
        replace(one, offer=replace(one.offer, upper_mw=one.offer.lower_mw))
        for one in simulator.samples
    ]
    with pytest.raises(SolverError, match="the merit order costs"):
        PlateLP(simulator.problem).audit(case.window, samples, "run")


def test_a_bid_above_the_loss_of_load_cost_goes_to_highs():
    day = with_flexibility(steady_day([SLOW], [50] * 24), batteries=[(0, 30, 200, 0.81, 0)])
    _, simulator = cell_runs(Setup(day, sd.Costs(loss_of_load=25)), "deterministic", None)
    assert "balancing is not always cheaper" in simulator.why_lp


def test_a_large_grid_with_few_recourse_buses_gives_the_same_costs(monkeypatch):
    case = Case.random(5, buses=4, lead=2)
    model = errors_for(case.window)
    whole = sd.simulate(case.window, model, uneven, case.costs)
    monkeypatch.setattr(problem, "LARGE_BUSES", 2)
    priced = sd.simulate(case.window, model, uneven, case.costs)
    assert priced.total_cost == pytest.approx(whole.total_cost, rel=1e-7)


@pytest.mark.parametrize(
    ("lead", "balancing", "responds"),
    [
        (3, None, False),
        (4, None, True),
        (4, {"system_batteries": True}, True),
        (4, UNBALANCED, False),
    ],
)
def test_fast_units_respond_by_default_at_a_lead_of_over_15_minutes(rts, lead, balancing, responds):
    window = sd.make_window(*rts, "2020-07-08", 1, lead_intervals=lead)
    given, explicit = (
        sd.simulate(window, errors_for(window), sd.make_strategy("deterministic"), balancing=one)
        for one in (balancing, {**(balancing or {}), "fast_units": responds})
    )
    assert given.total_cost == explicit.total_cost
    assert given.fast_mw.any() if responds else "fast_mw" not in given.to_frame()


@pytest.mark.long
@SOLVERS
@pytest.mark.parametrize(
    ("week", "lead", "balancing", "regret"),
    [
        ("2020-07-08", 1, {}, 964_593),
        ("2020-07-08", 1, {"system_batteries": True}, 154_376),
        ("2020-07-08", 1, {"fast_units": True}, 35_700),
        ("2020-07-08", 48, UNBALANCED, 17_070_521),
        ("2020-11-12", 1, {"system_batteries": True}, 175_867),
        ("2020-11-12", 1, {"fast_units": True}, 54_100),
    ],
)
def test_weeks_of_rts_gmlc_agree_with_a_separate_program(
    rts, week, lead, balancing, regret, solver
):
    window = sd.make_window(*rts, week, lead_intervals=lead)
    ours, best = (
        simulate(
            window, errors_for(window), sd.make_strategy(name), solver=solver, balancing=balancing
        )
        for name in ("deterministic", "perfect")
    )
    assert ours.total_cost - best.total_cost == pytest.approx(regret, rel=1e-3)
