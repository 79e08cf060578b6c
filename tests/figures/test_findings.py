"""The figures that compare strategies and forecasts show the numbers of their tables."""

import numpy as np
import pandas as pd
import pytest

from figures.artists import BQ_COLOUR, MC_COLOUR, heights, legend, line, lines, points, table, title
from scenario_dispatch.figures import findings
from scenario_dispatch.figures.congestion import congestion
from scenario_dispatch.figures.skill import skill

NONE = np.nan
SUMMARY = table(
    ["fixed-mc-5", "fixed-mc-20", "fixed-bq-5", "fixed-bq-20", "fixed-dense", "reserve", "perfect"],
    regret=[9000, 6000, 4000, 3000, 2000, 2500, 0],
    regret_low=[8000, 5500, NONE, NONE, NONE, NONE, NONE],
    regret_high=[10000, 6500, NONE, NONE, NONE, NONE, NONE],
    unserved_mwh=[90, 60, 40, 30, 20, 25, 0],
)


def bars(container, index=0):
    """The ends of each error bar in one direction."""
    return [segment.tolist() for segment in container.lines[2][index].get_segments()]


def test_regret_is_drawn_in_thousands_of_dollars_against_n():
    figure = findings.regret(SUMMARY)
    (ax,) = figure.axes
    assert points(line(ax, "MC")) == [[5, 9], [20, 6]]
    assert points(line(ax, "BQ")) == [[5, 4], [20, 3]]
    assert heights(line(ax, "Dense")) == [2, 2]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Scenarios N", "Regret ($1,000)")
    assert (line(ax, "MC").get_color(), line(ax, "BQ").get_color()) == (MC_COLOUR, BQ_COLOUR)
    assert legend(figure) == ["MC", "BQ", "Dense", "Reserve"]


def test_only_a_random_strategy_has_bars_and_they_span_its_interval():
    (container,) = findings.regret(SUMMARY).axes[0].containers
    assert bars(container) == [[[5, 8], [5, 10]], [[20, 5.5], [20, 6.5]]]


def test_each_error_model_has_a_panel_with_its_own_baselines_and_the_shared_ones():
    cells = ["fixed-mc-5", "fixed-dense", "my_t-mc-5", "my_t-dense", "reserve"]
    summary = table(cells, regret=[9000, 2000, 7000, 1000, 2500], regret_low=NONE)
    fixed, mine = findings.regret(summary).axes
    assert (title(fixed), title(mine)) == ("Fixed error model", "my_t")
    for ax, expected in ((fixed, [9, 2, 2.5]), (mine, [7, 1, 2.5])):
        assert [heights(line(ax, name))[0] for name in ("MC", "Dense", "Reserve")] == expected


def test_reliability_has_a_mark_for_each_cell_that_grows_with_n():
    (ax,) = findings.reliability(SUMMARY).axes
    few, many = lines(ax, "MC")
    assert points(few) + points(many) == [[90, 9], [60, 6]]
    assert few.get_markersize() < many.get_markersize()
    assert few.get_color() == many.get_color() == MC_COLOUR
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Unserved energy (MWh)", "Regret ($1,000)")
    assert not lines(ax, "Perfect")


def test_error_models_share_a_strategys_colour_and_differ_in_fill():
    summary = table(["fixed-bq-5", "conditional-bq-5"], regret=[4e3, 3e3], unserved_mwh=[4, 3])
    figure = findings.reliability(summary)
    fixed, conditional = lines(figure.axes[0], "BQ")
    assert fixed.get_color() == conditional.get_color() == BQ_COLOUR
    assert fixed.get_fillstyle() != conditional.get_fillstyle()
    assert line(figure.axes[0], "fixed model").get_fillstyle() == fixed.get_fillstyle()
    assert legend(figure) == ["BQ", "fixed model", "conditional model"]


def test_estimation_errors_are_percentages_of_the_true_cost_at_each_dispatch():
    estimators = table(
        ["fixed-mc-5", "fixed-mc-20"] * 2,
        dispatch=["deterministic", "deterministic", "optimal", "optimal"],
        true_cost_per_hour=[200, 200, 50, 50],
        rms_error_per_hour=[100, 50, 40, 20],
        bias_per_hour=[-10, 4, 1, -2],
    )
    axes = findings.estimators(estimators).axes
    assert [heights(line(ax, "MC")) for ax in axes] == [[50, 25], [80, 40], [-5, 2], [2, -4]]
    assert title(axes[1]) == "At the optimal dispatch"
    assert axes[0].get_ylabel() == "RMS error (% of truth)"
    assert axes[2].get_ylabel() == "Bias (% of truth)"
    assert {line(ax, "MC").get_color() for ax in axes} == {MC_COLOUR}


def test_a_sweep_has_a_panel_for_each_variant():
    factors = {"(base)": 1, "dear": 2, "windy": 3}
    sweep = pd.concat(
        SUMMARY.assign(variant=name, regret=factor * SUMMARY.regret, regret_low=NONE)
        for name, factor in factors.items()
    )
    figure = findings.sweep(sweep)
    shown = [ax for ax in figure.axes if ax.get_visible()]
    assert [title(ax) for ax in shown] == list(factors)
    assert [heights(line(ax, "BQ")) for ax in shown] == [[4, 3], [8, 6], [12, 9]]
    assert [heights(line(ax, "Dense"))[0] for ax in shown] == [2, 4, 6]
    assert {line(ax, "BQ").get_color() for ax in shown} == {BQ_COLOUR}
    assert figure.get_supylabel() == "Regret ($1,000)"


def test_a_sweep_of_one_n_has_a_row_for_each_variant():
    summary = SUMMARY[SUMMARY.scenarios.ne(20).fillna(True)]
    sweep = pd.concat(
        [summary.assign(variant="(base)"), summary.assign(variant="dear", regret=1e3)]
    )
    (ax,) = findings.sweep(sweep).axes
    assert [points(one) for one in lines(ax, "BQ")] == [[[4, 0]], [[1, 1]]]
    assert [label.get_text() for label in ax.get_yticklabels()] == ["(base)", "dear"]


@pytest.mark.parametrize("strategies", [["bq"], ["mc", "bq"]])
def test_no_two_cells_of_many_error_models_look_alike(strategies):
    cells = [f"m{i}-{strategy}-5" for i in range(12) for strategy in strategies]
    figure = findings.reliability(table(cells, regret=1e3, unserved_mwh=1))
    marks = [one for one in figure.axes[0].lines if len(one.get_xdata())]
    assert len({(one.get_color(), one.get_marker()) for one in marks}) == len(cells)
    assert len(legend(figure)) == (12 if len(strategies) == 1 else 14)


def test_congestion_shows_the_saving_over_the_margin_at_the_largest_n():
    cells = ["fixed-margin", "fixed-bq-5", "fixed-bq-20", "worse-margin", "worse-bq-20"]
    calm = table(cells, week="a", regret=[100, 95, 90, 500, 400], congested_hours=[2, 0, 0, 0, 0])
    busy = table(cells, week="b", regret=[200, 150, 120, 500, 400], congested_hours=[9, 0, 0, 0, 0])
    (ax,) = congestion(pd.concat([calm, busy])).axes
    assert points(line(ax, "BQ")) == [[2, 10], [9, 40]]
    assert line(ax, "BQ").get_color() == BQ_COLOUR
    assert title(ax) == "N = 20, fixed error model"
    assert ax.get_ylabel().endswith("(%)")


def test_skill_puts_each_score_against_regret_with_bars_in_both_directions():
    scores = table(
        ["fixed-tail-5"],
        deciding_probability=0.025,
        crps_mw=30,
        crps_mw_gap=6,
        crps_mw_gap_high=8,
        pinball_loss_mw=4,
        pinball_loss_mw_gap=1,
        pinball_loss_mw_gap_high=1.5,
        regret=9000,
        regret_gap=2000,
        regret_gap_high=3000,
    )
    crps, pinball = skill(scores).axes
    assert bars(crps.containers[0], 0) == [[[28, 9], [32, 9]]]
    assert bars(crps.containers[0], 1) == [[[30, 8], [30, 10]]]
    assert bars(pinball.containers[0], 0) == [[[3.5, 9], [4.5, 9]]]
    assert (crps.get_xlabel(), crps.get_ylabel()) == ("CRPS (MW)", "Regret ($1,000)")
    assert pinball.get_xlabel() == "Pinball loss at 2.5% (MW)"
    assert title(crps) == "Dispatched with Tail at N = 5"
