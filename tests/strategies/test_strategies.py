import numpy as np
import pytest
from scipy import integrate, stats

import scenario_dispatch as sd
from scenario_dispatch.analysis.estimators import make_case, measure
from scenario_dispatch.error_models.dependence import split_total
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.base import Setup, build_strategy, stream
from scenario_dispatch.strategies.interval import interval_at
from scenario_dispatch.strategies.quadrature.nodes import optimise_rule
from scenario_dispatch.strategies.registry import ENTRIES
from scenario_dispatch.strategies.reserve import reserve_margin
from support.references import loss, merit_order
from support.systems import START, random_case, system_of, wind_of

MODEL, LAW = ErrorModel.of_total(1.5, -0.4, 6.0), stats.t(1.5, -0.4, 6.0)


def steady(forecast_mw, costs, size, minimum_mw=0, **options):
    """1,000 MW of load, a unit at 25 $/MWh, and 500 MW of wind capacity."""
    system = system_of([(0, minimum_mw, 2000, 2000, 25)], [(0, 500)], [1000] * 24)
    wind = wind_of([forecast_mw] * 24, [500])
    window = sd.make_window(system, wind, START, 1, minimum_output=True)
    return Setup(window, costs, size, options), interval_at(window, 0, MODEL.at(0), costs)


def integrated_loss(residual_mw, forecast_mw, costs):
    low, high = -forecast_mw, 500 - forecast_mw
    inside, _ = integrate.quad(
        lambda error: loss(residual_mw, forecast_mw + error, costs) * LAW.pdf(error),
        low,
        high,
        points=[np.clip(residual_mw - forecast_mw, low, high)],
        limit=200,
    )
    ends = LAW.cdf(low) * loss(residual_mw, 0, costs) + LAW.sf(high) * loss(residual_mw, 500, costs)
    return inside + ends


def estimate(scenarios, residual_mw, forecast_mw, costs):
    """With its standard error."""
    winds_mw = np.clip(forecast_mw + scenarios.errors_mw[:, 0], 0, 500)
    terms = scenarios.weights * [loss(residual_mw, wind, costs) for wind in winds_mw]
    return terms.sum(), terms.std() * np.sqrt(len(terms))


@pytest.mark.parametrize("forecast_mw", [8, 250, 498])
@pytest.mark.parametrize("costs", [sd.Costs(), sd.Costs(1000, 100, 3, 20)])
@pytest.mark.parametrize(("margin_mw", "share"), [(0, 0), (6, 0), (-1.5, 0.2)])
def test_the_is_estimate_equals_numerical_integration(forecast_mw, costs, margin_mw, share):
    setup, interval = steady(forecast_mw, costs, 20_000, defensive_share=share)
    scenarios = build_strategy("importance", setup)(interval, np.random.default_rng(1))
    value, error = estimate(scenarios, forecast_mw - margin_mw, forecast_mw, costs)
    truth = integrated_loss(forecast_mw - margin_mw, forecast_mw, costs)
    assert abs(value - truth) < 4 * error < 0.05 * truth


def test_is_follows_a_location_that_moves_so_its_weights_do_not_vanish():
    setup, _ = steady(250, sd.Costs(), 20_000)
    rising = ErrorModel.of_total(20, [40, 40], [3, 3]).at(0)
    interval = interval_at(setup.window, 0, rising, setup.costs)
    scenarios = build_strategy("importance", setup)(interval, np.random.default_rng(1))
    assert scenarios.weights.sum() == pytest.approx(0.5, rel=0.1)


def test_is_has_almost_no_variance_at_the_deterministic_dispatch():
    setup, interval = steady(250, sd.Costs(), 5)
    scenarios = build_strategy("importance", setup)(interval, np.random.default_rng(1))
    truth = integrated_loss(250, 250, sd.Costs())
    assert estimate(scenarios, 250, 250, sd.Costs())[0] == pytest.approx(truth, rel=0.02)


@pytest.mark.parametrize(("module", "minimum_mw"), [("monte_carlo", 0), ("importance", 1000)])
def test_mc_draws_from_p_as_is_does_where_there_is_no_loss(module, minimum_mw):
    setup, interval = steady(250, sd.Costs(), 3000, minimum_mw)
    scenarios = build_strategy(module, setup)(interval, np.random.default_rng(1))
    np.testing.assert_allclose(scenarios.weights, 1 / 3000)
    assert stats.kstest(scenarios.errors_mw[:, 0], LAW.cdf).pvalue > 0.01


@pytest.mark.parametrize("module", ["monte_carlo", "importance", "dense"])
def test_weighted_scenarios_reproduce_each_plants_distribution(module):
    window, costs = random_case(0, buses=4)
    shape = np.array([[[4, 1, -1], [1, 9, 2], [-1, 2, 6.0]]])
    model = split_total(MODEL, np.zeros((1, 3)), shape)
    options = {"importance": {"defensive_share": 0.3}, "dense": {"scenarios": 50_000}}.get(
        module, {}
    )
    strategy = build_strategy(module, Setup(window, costs, 50_000, options))
    scenarios = strategy(interval_at(window, 5, model.at(0), costs), np.random.default_rng(2))
    scales_mw = 6.0 * np.sqrt(np.diag(shape[0]) / shape.sum())
    for level in (0.05, 0.7):
        quantiles_mw = stats.t.ppf(level, 1.5, model.location_mw[0], scales_mw)
        below = scenarios.weights @ (scenarios.errors_mw < quantiles_mw)
        np.testing.assert_allclose(below, level, rtol=0.06)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("size", [1, 2, 5])
def test_tail_reaches_the_true_optimum_for_any_fleet_and_penalties(seed, size):
    window, costs = random_case(seed)
    strategy = build_strategy("tail", Setup(window, costs, size))
    cost, fine_mw = window.system.units.cost_per_mwh, LAW.ppf((np.arange(20_000) + 0.5) / 20_000)
    for t in range(0, 24, 3):
        interval = interval_at(window, t, MODEL.at(0), costs)
        scenarios = strategy(interval, None)
        assert scenarios.weights.sum() == pytest.approx(1)
        winds_mw = interval.outcomes(scenarios.errors_mw, scenarios.weights).available_mw[:, 0]
        limits, load_mw = (window.min_mw[t], window.max_mw[t]), interval.load_mw
        _, dispatch_mw = merit_order(cost, *limits, load_mw, winds_mw, scenarios.weights, costs)
        # At the optimum of a convex cost, no unit gains by moving either way.
        fine = interval.outcomes(fine_mw[:, None], None).available_mw[:, 0]
        rate = max(costs.wind - costs.spill, -costs.excess)

        def worth(total_mw, fine=fine, rate=rate, load_mw=load_mw):
            short = (fine < load_mw - total_mw).mean()
            return (
                -costs.excess if total_mw > load_mw else rate + short * (costs.loss_of_load - rate)
            )

        more, less = worth(dispatch_mw.sum() + 0.01), worth(dispatch_mw.sum() - 0.01)
        assert (cost[dispatch_mw < limits[1] - 1e-6] > more - 0.1).all()
        assert (cost[dispatch_mw > limits[0] + 1e-6] < less + 0.1).all()


def test_the_reserve_margin_is_the_errors_quantile_at_the_cost_ratio():
    output_mw = 250 + np.random.default_rng(0).normal(0, 10, 24 * 31)
    wind = wind_of(output_mw, [500])
    system = system_of([(0, 0, 500, 500, 5), (0, 0, 900, 900, 40)], [(0, 500)], [1000] * 24)
    setup = Setup(sd.make_window(system, wind, START, 1), sd.Costs(loss_of_load=800))
    assert reserve_margin(setup)[0] == pytest.approx(-np.quantile(np.diff(output_mw), 40 / 800))


@pytest.mark.parametrize("uncertain", [["wind"], ["wind", "load"], ["load"]])
def test_estimators_on_a_network_see_the_totals_that_the_dispatch_sees(uncertain):
    plain, costs = random_case(3, buses=5)
    window = sd.make_window(plain.system, plain.wind, START, 1, uncertain=uncertain)
    series = len(window.series)
    model = ErrorModel(4.0, np.zeros((1, series)), 20 * np.eye(series)[None])
    case = make_case("week", window, costs, model, 10)
    errors_mw = np.random.default_rng(0).normal(0, 150, (200, series))  # many beyond the limits
    errors_mw[:20, 0] = -np.inf
    drawn = sd.Scenarios(errors_mw, np.full(200, 1 / 200))

    row, _ = measure([case], {"week": lambda *_: drawn}, False, np.random.default_rng(0))
    by_series = case.estimates(case.interval.outcomes(errors_mw, drawn.weights), [200])
    assert row["true_cost_per_hour"] + row["bias_per_hour"] == pytest.approx(by_series[0, 0])


def test_estimators_are_measured_against_the_true_integral():
    setup, _ = steady(250, sd.Costs(), 20)
    case = make_case("week", setup.window, setup.costs, MODEL, 0)
    assert case.output_mw == pytest.approx([750, 750 - LAW.ppf(25 / 1000)], abs=0.01)
    truth = [integrated_loss(1000 - output_mw, 250, sd.Costs()) for output_mw in case.output_mw]
    assert case.truth_per_hour == pytest.approx(truth, rel=1e-5)

    strategies = {"week": build_strategy("monte_carlo", setup)}
    row, _ = measure([case] * 30, strategies, True, np.random.default_rng(0))
    inside = LAW.expect(lambda error: (1000 * error) ** 2, lb=-250, ub=0)
    deviation = np.sqrt((inside + LAW.cdf(-250) * 250_000**2 - truth[0] ** 2) / 20)
    assert row["rms_error_per_hour"] == pytest.approx(deviation, rel=0.1)
    assert abs(row["bias_per_hour"]) < 3 * row["bias_standard_error"]
    assert row["effective_sample_size"] == pytest.approx(20)


@pytest.mark.parametrize(
    ("name", "size", "total", "tolerance"),
    [
        ("perfect", 1, 1.40205e7, 5e-4),
        ("deterministic", 1, 1.49851e7, 5e-4),
        ("dense", 1, 1.4346e7, 5e-4),
        ("tail", 5, 1.4346e7, 5e-4),
        ("mc", 10, 1.4491e7, 3e-3),
        ("is", 10, 1.4370e7, 3e-3),
        ("bq", 10, 1.4350e7, 3e-3),
    ],
)
def test_the_default_week_meets_the_reference_totals(rts, name, size, total, tolerance):
    window, model = sd.make_window(*rts, "2020-07-08"), sd.fit_fixed(rts[1], "2020-07")
    setup = Setup(window, sd.Costs(), size, {}, optimise_rule(model.df, 1, size, 2.0))
    run = sd.simulate(window, model, build_strategy(ENTRIES[name].module, setup))
    assert run.total_cost == pytest.approx(total, rel=tolerance)


def test_a_random_stream_depends_on_each_part_of_a_runs_identity():
    identities = [(0, "a", 0), (0, "a", 0), (1, "a", 0), (0, "b", 0), (0, "a", 1)]
    draws = [stream(*identity).random() for identity in identities]
    assert draws[0] == draws[1]
    assert len(set(draws)) == 4
