"""Distributions other than the t, under every strategy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import scenario_dispatch as sd
from scenario_dispatch.analysis.skill import daily_scores
from scenario_dispatch.error_models.forecasts import as_quantiles
from scenario_dispatch.error_models.joining import model_of_errors
from scenario_dispatch.error_models.table import Table
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.strategies.interval import interval_at
from scenario_dispatch.strategies.registry import STRATEGIES
from support.systems import START, random_case, simulate, system_of, wind_of

SKEWED = stats.gumbel_l(2, 15)
FOLLOWING = [*(name for name in STRATEGIES if name != "historical"), "dense", "margin"]


def model_of(law, window):
    return model_of_errors(window, Table.of([as_quantiles(law)]))


def steady(wind_mw=(400,) * 24):
    system = system_of([(0, 0, 2000, 2000, 25)], [(0, 900)], [1000] * (24 + len(wind_mw)))
    wind = wind_of([wind_mw[0]] * 24 + list(wind_mw), [900])
    return sd.make_window(system, wind, START + 1, len(wind_mw) // 24)


@pytest.mark.parametrize("law", [SKEWED, stats.t(1.5, 0, 6), stats.Normal(mu=1, sigma=9)])
def test_a_scipy_distribution_keeps_its_quantiles_and_probabilities(law):
    errors, probability = model_of(law, steady()).at(0), np.geomspace(1e-4, 0.99, 50)
    expected_mw = (getattr(law, "ppf", None) or law.icdf)(probability)
    np.testing.assert_allclose(errors.quantile(probability)[:, 0], expected_mw, 1e-3, 0.01)
    np.testing.assert_allclose(errors.total_probability(expected_mw), probability, 2e-3)
    assert stats.kstest(errors.sample(5000, np.random.default_rng(0))[:, 0], law.cdf).pvalue > 0.01


def test_three_quantiles_are_met_and_their_tails_are_logistic():
    law, given = stats.logistic(5, 7), [0.9, 0.1, 0.5]
    errors = model_of(sd.Quantiles(given, law.ppf(given)), steady()).at(0)
    probability = np.array([1e-4, 0.005, 0.025, 0.1, 0.3, 0.999])
    np.testing.assert_allclose(errors.quantile(probability)[:, 0], law.ppf(probability))
    bent = model_of(sd.Quantiles(given, [1, -30, 0]), steady()).at(0)
    assert bent.quantile(given)[:, 0] == pytest.approx([1, -30, 0])


def test_members_stand_at_their_ranks():
    errors = model_of([3, -9, 0], steady()).at(0)
    assert errors.quantile([0.25, 0.5, 0.75])[:, 0] == pytest.approx([-9, 0, 3])


@pytest.mark.parametrize("name", FOLLOWING)
def test_each_strategy_finds_the_newsvendors_quantile_of_a_skewed_error(name):
    window, size = steady(), 50 if name in ("bq", "reduction") else 400
    run = simulate(window, model_of(SKEWED, window), sd.make_strategy(name, size))
    margin_mw = run.dispatch_mw[~window.uses_actual_values].mean() - 600
    assert margin_mw == pytest.approx(-SKEWED.ppf(25 / 1000), rel=0.1 if size == 50 else 0.04)


@pytest.mark.parametrize("reserve", [None, 4])
@pytest.mark.parametrize("buses", [1, 4])
def test_each_strategy_runs_on_a_table_with_lines_and_reserves(buses, reserve):
    window, costs = random_case(2, buses, days_before=1)
    costs, model = replace(costs, reserve=reserve), model_of(SKEWED, window)
    interval = interval_at(window, 0, model.at(0), costs)
    drawn = model.at(0).sample(4000, np.random.default_rng(0))
    assert stats.kstest(drawn.sum(axis=1), SKEWED.cdf).pvalue > 0.01
    for name in FOLLOWING:
        strategy = sd.make_strategy(name, 4)
        assert strategy(interval, np.random.default_rng(0)).errors_mw.shape[1] == drawn.shape[1]
        assert np.isfinite(simulate(window, model, strategy, costs).total_cost)


def test_the_scores_of_a_normal_forecast_equal_their_closed_forms():
    errors_mw = stats.norm(0, 2).ppf((np.arange(2399) + 0.5) / 2399)
    steps_mw = errors_mw[np.abs(errors_mw).argsort()]
    window = steady(400 + np.cumsum([0, *steps_mw]))
    given = np.linspace(0.1, 0.9, 9)
    for law, beyond in ((stats.norm(0, 2), 0), (sd.Quantiles(given, stats.norm.ppf(given)), 2400)):
        days = daily_scores(Setup(window, sd.Costs()), model_of(law, window))
        assert sum(day["share_extrapolated"] for day in days) == beyond
    days = daily_scores(Setup(window, sd.Costs()), model_of(stats.norm(0, 2), window))
    mean = {name: sum(day[name] for day in days) / 2400 for name in days[0] if name != "day"}
    assert mean["crps_mw"] == pytest.approx(2 / np.sqrt(np.pi), rel=2e-3)
    assert mean["pinball_loss_mw"] == pytest.approx(2 * stats.norm.pdf(stats.norm.ppf(0.025)), 3e-3)
    assert (mean["share_below"], mean["share_within_80"]) == pytest.approx((0.025, 0.8), abs=1e-3)
