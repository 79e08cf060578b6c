"""What a forecaster is told: the answer, the leads, the calibration and the fans."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_rgba
from scipy import stats

import scenario_dispatch as sd
from analysis.test_statistics import results_of
from figures.artists import legend, line, points, title
from scenario_dispatch.analysis.calibration import calibrate
from scenario_dispatch.analysis.fans import LEVELS, fans_of_one_day
from scenario_dispatch.analysis.forecast_value import regret_by_lead
from scenario_dispatch.analysis.frames import with_cells
from scenario_dispatch.common.words import decided_when
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.table import PROBABILITIES, QuantileRow, Table
from scenario_dispatch.figures import calibration
from scenario_dispatch.figures.fans import fan_charts
from scenario_dispatch.figures.leads import regret_against_lead
from scenario_dispatch.report.answer import answer
from scenario_dispatch.report.forecast_answer import forecast_answer
from scenario_dispatch.workflow.settings.plan import plan_studies
from support.forecast_files import HOURS, SYSTEM, WIND_MW, WINDOW
from support.systems import START, system_of


@pytest.mark.parametrize(
    ("days", "gap", "ending"),
    [(60, 30, "is too large to be chance."), (3, 30, "rests on too few days to judge.")],
)
def test_the_answer_names_the_cheapest_forecast_its_lead_and_how_sure_that_is(days, gap, ending):
    results = results_of({"a-tail-5": 10 + gap, "b-tail-5": 10, "c-tail-5": 99}, days, noise=0)
    headline = forecast_answer(results, decided_when(90), None).headline
    assert headline.startswith("Of the 3 forecasts, b was cheapest at a lead of 1.5 h")
    assert f"The next, a, cost ${gap * days:,} more" in headline and headline.endswith(ending)
    assert forecast_answer(results_of({"a-tail-5": 1}, days), decided_when(5), None) is None


def test_forecasts_are_not_compared_by_their_points_even_if_those_cost_less_in_total():
    costs = {"a-tail-5": 10, "b-tail-5": 90, "a-point": 30, "b-point": 20}
    headline = forecast_answer(results_of(costs, 10, noise=0), decided_when(5), None).headline
    assert headline.startswith("Of the 2 forecasts, a was cheapest")


def test_forecasts_of_equal_cost_have_no_winner():
    results = results_of({"a-tail-5": 10, "b-tail-5": 10, "c-tail-5": 99}, 10, noise=0)
    headline = forecast_answer(results, decided_when(5), None).headline
    assert headline.startswith("Of the 3 forecasts, a and b were cheapest at a lead of 5 min")
    assert headline.endswith("They cost the same.")


@pytest.mark.parametrize(("daily_gap", "is_called"), [(14, True), (16, False)])
def test_a_difference_within_the_mips_gaps_is_never_called(daily_gap, is_called):
    costs = {
        "a-tail-5": 40,
        "b-tail-5": 10,
        "a-mc-5": 41,
        "b-mc-5": 39,
        "b-point": 38,
        "a-point": 90,
    }
    results = results_of(costs, 60, noise=0, mip_gap_dollars=daily_gap)
    of_forecasts = forecast_answer(results, decided_when(60, 9), None).headline
    of_cells = answer(results)
    assert "when scheduled at 09:00 on the day before" in of_forecasts
    for text in (of_forecasts, of_cells.headline):
        assert ("too large to be chance" in text) == ("was cheapest" in text) == is_called
        assert ("within the MIP's gaps of $1,920" in text) != is_called
    assert "between it and Point (b) lies within the MIP's gaps" in " ".join(of_cells.points)


def test_leads_are_compared_with_one_strategy_and_drawn_as_a_line_for_each_forecast():
    costs = {"short": (100, 300), "long": (900, 400), "middle": (200, 350)}
    results = {
        name: results_of({"a-tail-5": a, "b-tail-5": b, "a-bq-5": 500, "b-bq-5": 500}, 30, noise=0)
        for name, (a, b) in costs.items()
    }
    variants = pd.DataFrame(
        {"sweep": "short", "variant": list(costs), "lead_intervals": [1, 48, 12]}
    )
    table = with_cells(
        regret_by_lead(variants.assign(lead_minutes=5 * variants.lead_intervals), results)
    )
    assert set(table.strategy) == {"tail"}
    assert table.regret_gap.tolist() == pytest.approx([0, 6000, 0, 4500, 0, 15_000])

    figure = regret_against_lead(table)
    minutes, thousands = line(figure.axes[0], "a").get_data()
    assert list(minutes) == [5, 60, 240] and np.diff(thousands) == pytest.approx([3, 21])
    assert legend(figure) == ["a", "b"]
    (sentence,) = forecast_answer(results["short"], decided_when(5), table).by_lead
    assert "the cheapest was a from 5 min to 1 h and b at 4 h" in sentence
    assert sentence.endswith("was clearly cheaper than all the others at every lead.")
    (sentence,) = forecast_answer(results["short"], decided_when(5), table.assign(days=27)).by_lead
    assert sentence.endswith("and b at 4 h.")


@pytest.mark.parametrize("days", [2, 7, 27, 28])
@pytest.mark.parametrize("more", [{}, {"mip_gap_dollars": 400}])
def test_nothing_is_clearly_cheaper_over_under_four_weeks(days, more):
    results = results_of({f"m{i}-tail-5": 100 * i for i in range(10)}, days, **more)
    for said in (answer(results), forecast_answer(results, decided_when(5), None)):
        text = " ".join([said.headline, *said.points])
        assert ("Other seasons may differ" in text) == (days == 28)
        assert days == 28 or not ("clearly" in text or "too large to be chance" in text)
        assert ("To rule out chance takes 28" in text) == (days < 28)
    assert ("clearly cheaper than" in text) == (days == 28)


def test_a_sweep_of_leads_is_the_variants_that_differ_in_nothing_else_but_forecasts():
    windy = {"wind": {"scale": 2}}
    variants = {
        "hour": {"lead_intervals": 12, "error_models": ["empirical"]},
        "windy": windy,
        "windy-hour": windy | {"lead_intervals": 12},
        "dear-hour": {"lead_intervals": 12, "costs": {"excess": 5}},
    }
    study = plan_studies({"variants": variants}, check=False)["default"]
    assert [(one.sweep, one.variant, one.lead_minutes) for one in study.lead_sweeps] == [
        ("(base)", "(base)", 5),
        ("(base)", "hour", 60),
        ("windy", "windy", 5),
        ("windy", "windy-hour", 60),
    ]


def tabulated(quantiles_mw):
    total = Table.of([QuantileRow(PROBABILITIES, quantiles_mw)])
    return ErrorModel(4, np.zeros((1, 1)), np.ones((1, 1, 1)), total)


def test_a_table_of_a_ts_quantiles_is_calibrated_like_that_t():
    errors_mw = 3 * np.random.default_rng(0).standard_t(4, 2000) + 1
    models = ErrorModel.of_total(5, 0, 2), tabulated(2 * stats.t.ppf(PROBABILITIES, 5))
    exact, table = (calibrate("m", [(model, errors_mw)]) for model in models)
    for ours, theirs in zip(table, exact, strict=True):
        pd.testing.assert_frame_equal(pd.DataFrame(ours), pd.DataFrame(theirs), atol=2e-3)


def test_an_outcome_at_a_forecasts_point_mass_is_in_its_middle():
    model = tabulated(stats.norm.ppf(PROBABILITIES).clip(min=stats.norm.ppf(0.24)))
    scores, histogram = calibrate("m", [(model, np.full(4, stats.norm.ppf(0.24)))])
    assert [row["coverage"] for row in scores] == [0, 0, 0]
    assert [row["low"] for row in histogram if row["share"]] == pytest.approx([0.1])


def test_the_pit_shows_densities_and_the_coverage_their_sums_in_the_same_colour():
    histogram = pd.DataFrame({"model": "b", "low": [0, 0.25], "high": [0.25, 1], "share": 0.5})
    (bars,) = calibration.pit(histogram, ["a", "b"]).axes
    assert [bar.get_height() for bar in bars.patches] == pytest.approx([2, 2 / 3])

    scores = pd.DataFrame({"model": "b", "level": [0.01], "coverage": [0.04]})
    drawn = line(calibration.coverage(scores, histogram, ["a", "b"]).axes[0], "b")
    assert [0.01, 0.04] in points(drawn) and [0.25, 0.5] in points(drawn)
    assert bars.patches[0].get_facecolor() == to_rgba(drawn.get_color())


def test_a_fan_shows_the_forecasts_quantiles_on_the_day_of_widest_range():
    def fit(history):
        return lambda past, time: sd.Quantiles(LEVELS, 100 + time.hour + 10 * np.arange(7))

    window = sd.make_window(SYSTEM, WINDOW.wind, START + 5, 6)
    fans = fans_of_one_day(window, {"myModel": sd.make_error_model(window, fit)})
    by_day = pd.Series(WIND_MW, HOURS)[window.time].groupby(lambda time: time.date())
    day = (by_day.max() - by_day.min()).idxmax()
    assert str(day) in str(fans.time[0])
    np.testing.assert_allclose(fans.actual_mw, by_day.get_group(day))
    np.testing.assert_allclose(
        fans.quantiles_mw["myModel"], 100 + np.arange(24)[:, None] + 10 * np.arange(7)
    )
    assert [title(ax) for ax in fan_charts(fans).axes] == ["myModel"]


def test_a_fan_of_load_has_its_usual_sign():
    def fit(history):
        return lambda past, time: sd.Quantiles(LEVELS, [500, 590, 595, 600, 605, 610, 620])

    system = system_of([(0, 0, 900, 900, 25)], [(0, 500)], 600 + WIND_MW / 10)
    window = sd.make_window(system, WINDOW.wind, START + 10, 1, uncertain=["load"])
    fans = fans_of_one_day(window, {"m": sd.make_error_model(window, fit)})
    assert fans.what == "Load"
    np.testing.assert_allclose(fans.actual_mw, window.total_load_mw)
    np.testing.assert_allclose(fans.quantiles_mw["m"][3], [500, 590, 595, 600, 605, 610, 620])
