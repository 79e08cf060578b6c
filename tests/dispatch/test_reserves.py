from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

import scenario_dispatch as sd
from scenario_dispatch.analysis.estimators import make_case
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.base import Setup, build_strategy
from scenario_dispatch.strategies.quadrature.nodes import optimise_rule
from scenario_dispatch.strategies.registry import ENTRIES
from support.references import fresh_solve, objective_per_hour, recording
from support.site_files import gusts
from support.systems import START, random_case, simulate, system_of, wind_of

MODEL, LAW = ErrorModel.of_total(3.0, 0.0, 10.0), stats.t(3, 0, 10)


def two_scenarios(interval, rng):
    return sd.Scenarios([-30, 0], [0.1, 0.9])


def test_a_case_worked_by_hand():
    # Covering 30 MW that are needed a tenth of the time costs 20 $/MW as output, 5 + 2 from the
    # cheap unit's reserve and 5 + 4 from the dear one's. The cheap one can ramp only 12 MW.
    system = system_of([(0, 0, 500, 12, 20), (0, 0, 500, 500, 40)], [(0, 100)], [200] * 24)
    window = sd.make_window(system, wind_of([50] * 23 + [25], [100]), START, 1)
    run = simulate(window, MODEL, two_scenarios, sd.Costs(reserve=5))
    assert (run.dispatch_mw[-1], run.reserve_mw[-1], run.deployed_mw[-1]) == pytest.approx(
        (150, 30, 25)
    )
    assert (run.reserve_cost[-1], run.first_stage_cost[-1]) == pytest.approx((150, 150 + 150 * 20))
    assert run.deployment_cost[-1] == run.second_stage_cost[-1] == pytest.approx(12 * 20 + 13 * 40)


def test_reserve_behind_a_full_line_is_not_bought():
    units, line = [(0, 0, 500, 500, 20), (1, 0, 500, 500, 40)], [(0, 1, 160, 0.1)]
    system = system_of(units, [(1, 100)], [200] * 24, (0, 1), line)
    window = sd.make_window(system, wind_of([50] * 23 + [25], [100]), START, 1)
    run = simulate(window, MODEL, two_scenarios, sd.Costs(reserve=5))
    assert (run.flow_mw[-1, 0], run.deployment_cost[-1]) == pytest.approx((160, 10 * 20 + 15 * 40))


@pytest.mark.parametrize(("seed", "buses"), [(0, 1), (1, 1), (2, 1), (3, 5), (4, 5)])
def test_sifted_solves_equal_fresh_solves_of_the_whole_model(seed, buses):
    window, costs = random_case(seed, buses)
    costs, plants = replace(costs, reserve=1 + seed), len(window.capacity_mw)
    model = ErrorModel(2.0, np.zeros((1, plants)), 20 * np.eye(plants)[None])
    strategy, seen = recording(
        lambda i, rng: sd.Scenarios(i.errors.sample(5, rng), rng.dirichlet([1] * 5))
    )
    run = simulate(window, model, strategy, costs)
    fresh = [fresh_solve(window, costs, asked) for asked in seen]
    np.testing.assert_allclose(objective_per_hour(run, window), fresh, rtol=1e-6)
    assert run.reserve_mw.max() > 1 and (run.deployed_mw <= run.reserve_mw + 1e-6).all()


def steady(costs, size, wind_mw=(250,) * 24):
    system = system_of([(0, 0, 2000, 2000, 25)], [(0, 500)], [1000] * 24)
    wind = wind_of(wind_mw, [500])
    return Setup(
        sd.make_window(system, wind, START, 1),
        costs,
        size,
        {},
        optimise_rule(3.0, 1, min(size, 5), 2.0),
    )


def run_of(name, setup):
    return simulate(setup.window, MODEL, build_strategy(ENTRIES[name].module, setup), setup.costs)


@pytest.mark.parametrize("name", [name for name in ENTRIES if name not in ("historical", "margin")])
def test_a_price_above_the_loss_of_load_cost_changes_nothing(name):
    off, dear = (
        run_of(name, steady(sd.Costs(reserve=p), 5, gusts(24, 1, 500))) for p in (None, 1001)
    )
    np.testing.assert_allclose(dear.first_stage_cost, off.first_stage_cost)
    np.testing.assert_allclose(dear.second_stage_cost, off.second_stage_cost, atol=1e-6)


# One more MW of output pays where it is needed with a chance of 1 - 5 / 25, and one of reserve
# where the chance is 5 / (1000 - 25).
OUTPUT_MW, TOP_MW = 750 - LAW.ppf(1 - 5 / 25), 750 - LAW.ppf(5 / 975)


@pytest.mark.parametrize(
    ("name", "size", "tolerance"),
    [("tail", 2, 1e-6), ("tail", 5, 1e-6), ("dense", 1, 1), ("is", 1000, 2)],
)
def test_strategies_reach_both_of_the_newsvendors_quantiles(name, size, tolerance):
    run = run_of(name, steady(sd.Costs(reserve=5), size))
    # The data start with the window, so its first hour is dispatched on the truth.
    found = run.dispatch_mw[1:].mean(), (run.dispatch_mw + run.reserve_mw)[1:].mean()
    assert found == pytest.approx((OUTPUT_MW, TOP_MW), abs=tolerance)


def test_the_reserve_baseline_runs_to_the_forecast_and_buys_a_fixed_requirement():
    wind_mw = gusts(24, 1, 500)
    setup = steady(sd.Costs(reserve=5), 1, wind_mw)
    run = run_of("reserve", setup)
    np.testing.assert_allclose(run.dispatch_mw, 1000 - setup.window.forecast_mw[:, 0])
    required_mw = -np.quantile(np.diff(wind_mw), 5 / 975)  # and no more wind than there is can fail
    held_mw = setup.window.forecast_mw[1:, 0].clip(max=required_mw)
    np.testing.assert_allclose(run.reserve_mw, [0, *held_mw])  # the first hour is on the truth


def test_the_estimators_are_measured_on_the_loss_with_reserves():
    setup = steady(sd.Costs(reserve=5), 5)
    case = make_case("week", setup.window, setup.costs, MODEL, 0)

    def loss(error_mw):
        short_mw = max(750 - max(error_mw, -250) - OUTPUT_MW, 0)
        return 25 * short_mw + 975 * max(short_mw - (TOP_MW - OUTPUT_MW), 0)

    kinks = [-np.inf, -250, 750 - TOP_MW, 750 - OUTPUT_MW]
    truth = sum(integrate.quad(lambda e: loss(e) * LAW.pdf(e), a, b)[0] for a, b in pairwise(kinks))
    assert (case.output_mw[1], case.truth_per_hour[1]) == pytest.approx(
        (OUTPUT_MW, truth), rel=1e-3
    )


def test_bq_on_the_default_week_meets_the_reference(rts):
    window, model = sd.make_window(*rts, "2020-07-08"), sd.fit_fixed(rts[1], "2020-07")
    setup = Setup(window, sd.Costs(reserve=5), 5, {}, optimise_rule(model.df, 1, 5, 2.0))
    run = simulate(window, model, build_strategy("bayesian", setup), setup.costs)
    assert run.total_cost - 14_020_517 == pytest.approx(223_500, rel=0.01)
