from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import scenario_dispatch as sd
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.interval import interval_at
from scenario_dispatch.strategies.quadrature.selection import optimise_rule, select
from scenario_dispatch.strategies.registry import ENTRIES
from support.site_files import gusts
from support.systems import START, simulate, system_of, wind_of


def days_of(wind_mw, first_day=0):
    system = system_of([(0, 0, 900, 900, 25)], [(0, 500)], [600] * len(wind_mw))
    return sd.make_window(system, wind_of(wind_mw, [500]), START + first_day, 1)


@pytest.mark.parametrize("dimension", [1, 3])
@pytest.mark.parametrize(("name", "size"), [("lhs", 10), ("sobol", 8), ("sobol", 10)])
def test_stratified_draws_are_unbiased_and_vary_less_than_mc(name, size, dimension):
    model = ErrorModel(3.0, np.zeros((1, dimension)), np.eye(dimension)[None])
    interval = interval_at(days_of([250] * 24), 0, model.at(0), sd.Costs())
    strategy, rng = sd.make_strategy(name, size), np.random.default_rng(0)
    # Any unit direction of a standard t is a t, and its squared length over d is F(d, df).
    points = np.array([strategy(interval, rng).errors_mw for _ in range(600)])
    along = stats.t.cdf(points.sum(axis=2) / np.sqrt(dimension), 3) ** 2
    assert abs(along.mean() - 1 / 3) < 3 * stats.sem(along.mean(axis=1))
    assert along.mean(axis=1).var() < 0.5 * (4 / 45) / size
    assert stats.kstest((points[:, 0] ** 2).mean(axis=1), stats.f(dimension, 3).cdf).pvalue > 0.01


@pytest.mark.parametrize("dimension", [1, 3])
def test_selection_equals_trying_every_next_point(dimension):
    points, picks = np.random.default_rng(dimension).standard_t(2, (15, dimension)), []

    def nearest(point, among):
        return min((np.linalg.norm(point - points[pick]), k) for k, pick in enumerate(among))

    for _ in range(5):
        costs = [round(sum(nearest(p, [*picks, i])[0] for p in points), 9) for i in range(15)]
        picks.append(costs.index(min(costs)))
    chosen, weights = select(points, 5)
    assert list(chosen) == picks
    np.testing.assert_allclose(weights * 15, np.bincount([nearest(p, picks)[1] for p in points]))


def test_the_reduced_rule_follows_the_t():
    rule = optimise_rule(3.0, 1, 30)
    assert rule.weights.sum() == pytest.approx(1)
    between = stats.t.cdf((rule.nodes[1:, 0] + rule.nodes[:-1, 0]) / 2, 3)
    np.testing.assert_allclose(rule.weights.cumsum()[:-1], between, atol=1e-3)


def drawn(wind_mw, index=0):
    interval = interval_at(
        days_of(wind_mw, 20), index, ErrorModel.of_total(3, 0, 1).at(0), sd.Costs()
    )
    return sd.make_strategy("historical", 500)(interval, np.random.default_rng(0)).errors_mw[:, 0]


def test_historical_draws_past_errors_of_a_like_level_and_sees_nothing_later():
    wind_mw = np.ravel(gusts(22 * 24, 1, 500))
    errors_mw, levels_mw = np.diff(wind_mw[:480]), wind_mw[:479]
    source = abs(drawn(wind_mw, 9)[:, None] - errors_mw).argmin(axis=1)
    np.testing.assert_allclose(drawn(wind_mw, 9), errors_mw[source])
    rank = stats.percentileofscore(levels_mw, [wind_mw[488], *levels_mw[source]])
    assert np.quantile(abs(rank[1:] - rank[0]), 0.9) <= 10

    other_mw = np.concatenate([wind_mw[:480], 500 - wind_mw[480:]])
    other_mw[488] = wind_mw[488]  # the forecast
    np.testing.assert_array_equal(drawn(other_mw, 9), drawn(wind_mw, 9))


def test_historical_says_when_there_is_too_little_history():
    model = ErrorModel.of_total(3, 0, 1)
    with pytest.raises(sd.StudyError, match=r"has 23 usable wind errors before .* later `weeks`"):
        simulate(days_of(gusts(48, 1, 500), 1), model, sd.make_strategy("historical", 5))


@pytest.mark.parametrize("network", ["copper-plate", "dc"])
def test_the_library_makes_every_built_in_and_none_beats_perfect(network):
    system = sd.read_system(interval_minutes=60, network=network)
    wind = sd.read_wind(interval_minutes=60)
    window = sd.make_window(system, wind, "2020-07-08", 1)
    model = sd.fit_fixed(wind, "2020-07", per_plant=network == "dc")
    runs = {name: simulate(window, model, sd.make_strategy(name, 4)) for name in ENTRIES}
    costs = {name: run.total_cost for name, run in runs.items()}
    assert costs.pop("point") == costs["deterministic"]  # the fixed model's point is persistence
    assert min(costs, key=costs.get) == "perfect" and len(set(costs.values())) == len(costs)
    frame = runs["bq"].to_frame()
    assert (frame.first_stage_cost + frame.second_stage_cost).sum() == pytest.approx(costs["bq"])
    assert str(frame.index[1]) == "2020-07-08 01:00:00"


def test_a_made_strategy_follows_the_window_and_the_costs():
    model, used = ErrorModel.of_total(3, 0, 20), sd.make_strategy("reserve")
    for window in (days_of(gusts(48, 1, 500)), days_of(gusts(48, 2, 500), 1)):
        for costs in (sd.Costs(), replace(sd.Costs(), loss_of_load=90)):
            again, fresh = (
                simulate(window, model, s, costs) for s in (used, sd.make_strategy("reserve"))
            )
            assert again.total_cost == fresh.total_cost


@pytest.mark.parametrize(
    ("name", "size", "options", "message"),
    [
        ("qmc", 5, {}, "no strategy 'qmc'. Choose among mc"),
        ("mc", None, {}, "whole number"),
        ("bq", 5, {"scale": 2}, "no option 'scale'. It has: length_scale"),
        ("is", 5, {"defensive_share": 2}, "between 0 and 1"),
    ],
)
def test_the_library_refuses_what_it_cannot_make(name, size, options, message):
    with pytest.raises(sd.StudyError, match=message):
        sd.make_strategy(name, size, **options)
