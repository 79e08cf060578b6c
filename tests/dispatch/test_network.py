from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import scenario_dispatch as sd
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.base import Setup, build_strategy
from support.references import fresh_solve, objective_per_hour, recording
from support.systems import START, random_case, simulate, system_of, wind_of

UNITS = [(0, 0, 300, 300, 10), (1, 0, 300, 300, 30)]
TRIANGLE = [(0, 1, 500, 0.1), (0, 2, 80, 0.1), (1, 2, 500, 0.1)]


def errors(plants):
    return ErrorModel(2.0, np.zeros((1, plants)), 12 * np.eye(plants)[None])


def three_buses(wind_mw, lines=TRIANGLE, links=(), share=(0, 0, 1)):
    """150 MW of load and a wind plant at bus 2, dispatched on the forecast."""
    system = system_of(UNITS, [(2, 100)], [150] * 24, share, lines, links)
    window = sd.make_window(system, wind_of(wind_mw, [100]), START, 1)
    return simulate(window, errors(1), lambda interval, rng: sd.Scenarios([0], [1]))


def test_three_buses_worked_by_hand():
    # Two thirds of bus 0's output and one third of bus 1's take the direct line 0-2. With
    # a + b = 150 and (2a + b) / 3 = 80, a is 90 and b is 60. One more MW at bus 2 takes 2 MW
    # from b and 1 less from a: 2 × 30 − 10 = 50 $/MWh.
    run = three_buses([0] * 24)
    assert run.first_stage_cost == pytest.approx([90 * 10 + 60 * 30] * 24)
    assert run.flow_mw[0] == pytest.approx([10, 80, 70])
    assert run.price_per_mwh[0] == pytest.approx([10, 30, 50], abs=1e-3)


def test_a_link_carries_power_round_the_congested_line():
    # With 10 MW sent straight to bus 2, (2 (a − 10) + b) / 3 = 80 gives a = 110.
    run = three_buses([0] * 24, links=[(2, 0, 10, np.nan)])
    assert run.first_stage_cost[0] == pytest.approx(110 * 10 + 40 * 30)


def test_settlement_sheds_load_at_the_bus_that_lost_its_wind():
    run = three_buses([40] * 12 + [15] * 12)
    assert run.unserved_by_bus_mw[12] == pytest.approx([0, 0, 25])
    assert run.second_stage_cost[12] == pytest.approx(25_000)


def test_a_shortfall_that_no_line_causes_is_shared_by_load():
    run = three_buses([40] * 12 + [20] * 12, share=(0.5, 0.25, 0.25))
    assert run.unserved_by_bus_mw[12] == pytest.approx([10, 5, 5])


def test_each_island_balances_alone():
    run = three_buses([20] * 24, lines=TRIANGLE[:1], share=(0, 0.6, 0.4))
    assert run.unserved_by_bus_mw[0] == pytest.approx([0, 0, 40])
    assert run.price_per_mwh[0] == pytest.approx([10, 10, 1000], abs=1e-3)


def test_a_link_from_a_wind_farm_carries_only_the_wind_that_comes():
    run = three_buses([80] * 12 + [20] * 12, TRIANGLE[:1], [(2, 1, 50, np.nan)], (0, 1, 0))
    assert (run.dispatch_mw[0], run.spill_mw[0]) == pytest.approx((100, 30))
    assert run.unserved_by_bus_mw[12] == pytest.approx([0, 30, 0])


def sampled(interval, rng):
    return sd.Scenarios(interval.errors.sample(4, rng), np.full(4, 0.25))


@pytest.mark.parametrize("seed", range(4))
def test_adding_lines_as_they_overload_equals_the_model_with_all_lines(seed):
    window, costs = random_case(seed, buses=5)
    strategy, seen = recording(sampled)
    run = simulate(window, errors(3), strategy, costs)
    fresh = [fresh_solve(window, costs, asked) for asked in seen]
    np.testing.assert_allclose(objective_per_hour(run, window), fresh, rtol=1e-6)
    loading = np.abs(run.flow_mw) / window.system.lines.rating_mw
    assert loading.max() == pytest.approx(1, abs=1e-6)


def test_tail_sees_that_a_plant_behind_a_full_line_cannot_cover_another():
    """The far plant has wind to spill, so only the near one's error counts."""
    system = system_of(
        [(0, 0, 900, 900, 25)], [(0, 400), (1, 400)], [800] * 24, (1, 0), [(1, 0, 100, 0.1)]
    )
    window = sd.make_window(system, wind_of([[200, 300]] * 24, [400, 400]), START, 1)
    model = ErrorModel(5.0, np.zeros((1, 2)), np.diag([5.0, 20.0])[None]).rotated()
    tail, bq = (
        simulate(window, model, sd.make_strategy(n, size)) for n, size in (("tail", 5), ("bq", 20))
    )
    best_mw = -5 * stats.t.ppf(25 / 1000, 5)
    assert tail.dispatch_mw[0] - 500 < 0.4 * best_mw  # no line is known to be full at first
    assert tail.dispatch_mw[1:] - 500 == pytest.approx(best_mw)
    assert bq.dispatch_mw[1:] - 500 == pytest.approx(best_mw, rel=0.35)


def test_tail_is_the_copper_plates_while_no_line_is_nearly_full(rts):
    system, model = sd.read_system(network="dc"), sd.fit_fixed(rts[1], "2020-07", per_plant=True)
    system = replace(system, lines=replace(system.lines, rating_mw=system.lines.rating_mw * 9))
    window, tail = sd.make_window(system, rts[1], "2020-07-08", 1), sd.make_strategy("tail", 5)
    plate = sd.make_window(*rts, "2020-07-08", 1), sd.fit_fixed(rts[1], "2020-07")
    seen = []

    def watched(interval, rng):
        seen.append(tail(interval, rng))
        return seen[-1]

    simulate(window, model, watched)
    simulate(*plate, watched)
    for ours, theirs in zip(seen[:12], seen[288:300], strict=True):
        np.testing.assert_allclose(ours.errors_mw.sum(axis=1), theirs.errors_mw[:, 0])


def test_unlimited_ratings_give_the_copper_plates_objective(rts):
    flat, wind = rts
    system = sd.read_system(network="dc")
    lines = replace(system.lines, rating_mw=system.lines.rating_mw * np.inf)
    meshed = sd.make_window(replace(system, lines=lines), wind, "2020-07-08", 1)
    strategy, seen = recording(sampled)
    on_network = simulate(meshed, sd.fit_fixed(wind, "2020-07", per_plant=True), strategy)

    def same(interval, rng):
        asked = seen[interval.index]
        return sd.Scenarios(asked.available_mw.sum(axis=1) - interval.forecast_mw, asked.weights)

    window = sd.make_window(flat, wind, "2020-07-08", 1)
    on_plate = simulate(window, sd.fit_fixed(wind, "2020-07"), same)
    ours, theirs = objective_per_hour(on_network, meshed), objective_per_hour(on_plate, window)
    np.testing.assert_allclose(ours, theirs, rtol=1e-8)
    np.testing.assert_allclose(on_network.second_stage_cost, on_plate.second_stage_cost, atol=1e-4)


def test_perfect_foresight_on_rts_gmlc_meets_the_reference(rts):
    system, wind = sd.read_system(network="dc"), rts[1]
    window = sd.make_window(replace(system, links=system.links.none()), wind, "2020-07-08")
    run = simulate(window, errors(4), build_strategy("perfect", Setup(window, sd.Costs())))
    assert run.total_cost == pytest.approx(1.4032e7, rel=1e-4)
    congested = (np.abs(run.flow_mw) > system.lines.rating_mw - 1e-3).any(axis=1)
    assert congested.sum() == pytest.approx(320, abs=10)


def test_a_bus_whose_whole_load_is_shed_is_priced_at_the_loss_of_load_cost():
    lines = [(0, 1, 30, 0.1), (0, 2, 500, 0.1), (1, 2, 500, 0.1)]
    system = system_of(UNITS[:1], [(2, 1)], [160] * 24, (0, 10 / 160, 150 / 160), lines)
    window = sd.make_window(system, wind_of([0] * 24, [1]), START, 1)
    run = simulate(window, errors(1), lambda interval, rng: sd.Scenarios([0], [1]))
    assert run.price_per_mwh[0] == pytest.approx([10, 1000, 1000], abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_prices_equal_finite_differences(seed):
    window, costs = random_case(seed, buses=5)
    strategy, seen = recording(sampled)
    run, step_mw = simulate(window, errors(3), strategy, costs), 1e-3
    for t in {1, *np.argsort(run.unserved_mw)[-2:]}:
        before = fresh_solve(window, costs, seen[t])
        for bus, more_mw in enumerate(step_mw * np.eye(5)):
            after = fresh_solve(replace(window, load_mw=window.load_mw + more_mw), costs, seen[t])
            assert run.price_per_mwh[t, bus] == pytest.approx((after - before) / step_mw, abs=0.02)
