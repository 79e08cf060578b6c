"""`tail`, IS, `margin` and the scores aim at the recourse that balancing gives."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import scenario_dispatch as sd
from scenario_dispatch.analysis.estimators import make_case
from scenario_dispatch.analysis.skill import daily_scores
from scenario_dispatch.dispatch.simulate import with_balancing
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.strategies.deciding.in_interval import deciding_at
from scenario_dispatch.strategies.deciding.in_window import deciding_probabilities
from scenario_dispatch.strategies.importance import cells_for, density_ratio
from scenario_dispatch.strategies.interval import interval_at
from support.balancing import BOTH, Case, errors_for, steady_day, with_flexibility
from support.systems import START, simulate, system_of, wind_of

SCALE_MW = 10.0
T = stats.t(4, scale=SCALE_MW)


def one_interval(fast_mw=2000, costs=None):
    """A slow unit at $20/MWh and a fast one at $50/MWh, with no other limit near."""
    units = [(0, 0, 5000, 5000, 20), (0, 0, fast_mw, fast_mw, 50)]
    day = steady_day(units, [1000] * 24, load_mw=3000, capacity_mw=2000)
    window, model = with_flexibility(day, fast=["g1"]), errors_for(day, SCALE_MW)
    return window, model, interval_at(window, 3, model.at(3), costs or sd.Costs())


def test_ample_fast_units_move_the_deciding_quantile_to_the_ratio_of_the_costs():
    window, _, interval = one_interval()
    assert deciding_at(interval).output == pytest.approx(20 / 50, abs=0.005)
    assert deciding_probabilities(Setup(window, sd.Costs())) == pytest.approx((0.4, 0.4), abs=0.005)


@pytest.mark.parametrize("fast_mw", [5, 20, 60])
def test_with_few_fast_mw_the_deciding_quantile_allows_for_unserved_load(fast_mw):
    error_mw = T.ppf(deciding_at(one_interval(fast_mw)[2]).output)
    saving_per_mwh = 50 * T.cdf(error_mw) + 950 * T.cdf(error_mw - fast_mw)
    assert saving_per_mwh == pytest.approx(20, rel=0.12)


def test_with_reserves_each_decision_has_its_own_quantile():
    deciding = deciding_at(one_interval(costs=sd.Costs(reserve=3))[2])
    assert deciding.reserve == pytest.approx(3 / (50 - 20), abs=0.005)
    assert deciding.output == pytest.approx(1 - 3 / 20, abs=0.005)


@pytest.mark.parametrize("size", [1, 2, 3, 5, 12])
def test_tail_dispatches_on_the_deciding_quantile_at_any_n(size):
    window, model, interval = one_interval()
    drawn = sd.make_strategy("tail", size)(interval, None)
    assert len(drawn.weights) == size and drawn.weights.sum() == pytest.approx(1)
    run = sd.simulate(window, model, sd.make_strategy("tail", size))
    np.testing.assert_allclose(run.dispatch_mw, 2000 - T.ppf(0.4), atol=0.1)


def test_tail_buys_the_reserve_between_the_two_quantiles():
    window, model, _ = one_interval()
    run = sd.simulate(window, model, sd.make_strategy("tail", 5), sd.Costs(reserve=3))
    np.testing.assert_allclose(run.dispatch_mw, 2000 - T.ppf(0.85), atol=0.3)
    np.testing.assert_allclose(run.reserve_mw, T.ppf(0.85) - T.ppf(0.1), atol=0.5)


@pytest.mark.parametrize("seed", range(6))
def test_tail_gives_valid_scenarios_on_odd_grids(seed):
    case = Case.random(seed, buses=(1, 4)[seed % 2], uncertain=("wind", "load")[: 1 + seed % 3 % 2])
    costs, tail = (
        replace(case.costs, reserve=(None, 0.0, 4.0)[seed % 3]),
        sd.make_strategy("tail", 5),
    )

    def checking(interval, rng):
        drawn = tail(interval, rng)
        assert len(drawn.weights) == 5 and drawn.weights.sum() == pytest.approx(1)
        return drawn

    assert np.isfinite(
        sd.simulate(case.window, errors_for(case.window), checking, costs).total_cost
    )


def test_importance_sampling_aims_at_the_cost_of_balancing():
    _, _, interval = one_interval(fast_mw=20)
    assert interval.deterministic_mw() == pytest.approx(2000)
    cells = cells_for(interval)
    short_mw = np.clip(-T.ppf(cells.edges), 0, 1000)
    loss = 50 * np.minimum(short_mw, 20) + 1000 * np.maximum(short_mw - 20, 0)
    height = loss[1:] + loss[:-1]
    ratio = density_ratio(interval, interval.deterministic_mw(), 0.0)
    np.testing.assert_allclose(ratio, height / (height @ cells.widths), atol=1e-6)


def test_the_estimators_truth_is_the_expected_cost_of_balancing():
    window, model, _ = one_interval()
    case = make_case("week", window, sd.Costs(), model, 3)
    for output_mw, truth in zip(case.output_mw, case.truth_per_hour, strict=True):
        planned_mw = 2000 - output_mw
        short_mw = T.expect(lambda error, at=planned_mw: at - error, lb=-1000, ub=planned_mw)
        assert truth == pytest.approx(50 * short_mw, rel=1e-3)
    assert case.output_mw[1] == pytest.approx(2000 - T.ppf(0.4), abs=0.1)


@pytest.mark.parametrize("reserve", [None, 3.0])
def test_the_margin_covers_the_quantile_that_it_is_given(reserve):
    day = steady_day([(0, 0, 5000, 5000, 20)], [1000] * 24, load_mw=3000, capacity_mw=2000)
    margin = sd.make_strategy("margin", quantile=0.1)
    run = simulate(day, errors_for(day, SCALE_MW), margin, sd.Costs(reserve=reserve))
    np.testing.assert_allclose(run.dispatch_mw + run.reserve_mw, 2000 - T.ppf(0.1), atol=1e-6)
    assert run.reserve_mw.any() == bool(reserve)


def test_a_quantile_in_per_cent_is_refused():
    with pytest.raises(sd.StudyError, match="quantile must be a probability"):
        sd.make_strategy("margin", quantile=80)


def test_every_forecast_is_scored_at_the_same_quantile_which_moves_to_the_body(rts):
    plain = sd.make_window(*rts, "2020-07-08", 1, lead_intervals=12)
    fast = with_balancing(plain, BOTH)
    levels = [
        daily_scores(Setup(window, sd.Costs()), errors_for(plain, scale_mw))[0][
            "deciding_probability"
        ]
        / 288
        for window, scale_mw in ((plain, 9), (fast, 9), (fast, 300))
    ]
    assert levels[0] < 0.04 and 0.6 < levels[1] == levels[2] < 0.95


def test_compare_takes_balancing_as_simulate_does(rts):
    window = sd.make_window(*rts, "2020-07-08", 1, lead_intervals=12)
    table = sd.compare(window, ["empirical"], strategy="margin", balancing=BOTH, progress=False)
    model = sd.make_error_model(window, "empirical")
    ours, best = (
        sd.simulate(window, model, sd.make_strategy(name), balancing=BOTH).total_cost
        for name in ("margin", "perfect")
    )
    assert table.regret[0] == pytest.approx(ours - best, abs=0.01)


def regret(window, model, name, size=None, balancing=BOTH):
    ours, best = (
        sd.simulate(window, model, sd.make_strategy(one, n), balancing=balancing).total_cost
        for one, n in ((name, size), ("perfect", None))
    )
    return ours - best


@pytest.mark.long
def test_tail_is_near_dense_on_weeks_that_it_was_not_developed_on(rts):
    cells = [("perfect", None), ("tail", 5), ("dense", None), ("deterministic", None)]
    fast = {"fast_units": True}
    months_by_lead = {1: (2, 6, 11), 12: (3, 8, 12), 48: (4, 9)}
    costs = np.zeros((len(cells), len(months_by_lead)))
    for column, (lead, months) in enumerate(months_by_lead.items()):
        for month in months:
            window = sd.make_window(*rts, f"2020-{month:02}-22", lead_intervals=lead)
            model = sd.make_error_model(window, "empirical")
            costs[:, column] += [
                sd.simulate(window, model, sd.make_strategy(*cell), balancing=fast).total_cost
                for cell in cells
            ]
    tail, dense, deterministic = costs[1:] - costs[0]
    assert (tail < 1.05 * dense).all() and (deterministic > 1.05 * tail).any()


@pytest.mark.long
def test_on_a_congested_day_tail_is_not_misled_by_trapped_wind(rts):
    window = sd.make_window(
        sd.read_system(network="dc"), rts[1], "2020-11-14", 2, lead_intervals=12
    )
    model = sd.make_error_model(window, "conditional")
    assert regret(window, model, "tail", 5) < 1.05 * regret(window, model, "dense", 60)


@pytest.mark.parametrize("fast", [[], ["g1", "g3"]], ids=["plain", "fast units"])
def test_tail_is_within_5_percent_of_the_optimum_on_two_windy_islands(fast):
    """In expectation, by the closed form of each island's cost. Their errors are independent."""
    units = [(bus, 0, 5000, 5000, cost) for bus in (0, 1) for cost in (20 + 5 * bus, 50)]
    system = system_of(units, [(0, 2000), (1, 2000)], [6000] * 48, share=(0.5, 0.5))
    day = sd.make_window(system, wind_of(np.full((48, 2), 1000), [2000, 2000]), START + 1, 1)
    window = with_flexibility(day, fast) if fast else day
    model = replace(errors_for(day), factor_mw=SCALE_MW * np.eye(2)[None]).rotated()
    outputs_mw = []

    def regret_per_hour(strategy):
        def watching(interval, rng):
            outputs_mw.append(interval.previous_mw)
            return strategy(interval, rng)

        simulate(window, model, watching)
        margins_mw = outputs_mw[-1].reshape(2, -1).sum(axis=1) - 2000
        short_mw = [T.expect(lambda e, m=m: -m - e, lb=-1000, ub=-m) for m in margins_mw]
        return margins_mw @ [20, 25] + (50 if fast else 1000) * sum(short_mw)

    chances = np.array([20, 25]) / (50 if fast else 1000)
    best = sum(
        (50 if fast else 1000) * T.expect(lambda error: -error, lb=-1000, ub=quantile_mw)
        for quantile_mw in T.ppf(chances)
    )
    assert best <= regret_per_hour(sd.make_strategy("tail", 5)) * (1 + 1e-6) < 1.05 * best
