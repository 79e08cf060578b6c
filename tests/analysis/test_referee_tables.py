"""Risk, scale, the figure of fuels, and what was studied."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from analysis.test_statistics import results_of
from figures.artists import legend
from scenario_dispatch.analysis.frames import with_cells
from scenario_dispatch.analysis.reading import named_series
from scenario_dispatch.analysis.risk import risk_table, worst_5_percent
from scenario_dispatch.analysis.series import series_rows
from scenario_dispatch.analysis.studied import facts
from scenario_dispatch.analysis.wording import rate
from scenario_dispatch.common.words import decided_when
from scenario_dispatch.figures.energy import displaced
from scenario_dispatch.report.answer import answer
from scenario_dispatch.report.forecast_answer import forecast_answer
from scenario_dispatch.strategies.cells import Cell
from support.matpower_cases import DATA


@pytest.mark.parametrize(
    ("days", "expected"), [(19, np.nan), (20, 20), (30, (30 + 29 / 2) / 1.5), (100, 98)]
)
def test_the_worst_5_percent_are_that_share_of_the_days(days, expected):
    values = np.random.default_rng(0).permutation(np.arange(1.0, days + 1))[:, None]
    assert worst_5_percent(values).item() == pytest.approx(expected, nan_ok=True)


def test_each_replication_has_its_own_worst_day():
    regret = {0: [9, 0, 0], 1: [0, 6, 0], 2: [0, 3, 0]}
    days = pd.DataFrame(
        {"cell": "fixed-mc-5", "replication": i, "day": day, "regret": value, "unserved_mwh": 0.0}
        for i, values in regret.items()
        for day, value in zip("abc", values, strict=True)
    )
    of_regret, of_unserved = risk_table(days).itertuples()
    assert (of_regret.mean_day, of_regret.worst_day, of_regret.worst_date) == (2, 6, "b")
    assert of_unserved.worst_day == 0 and pd.isna(of_unserved.worst_date)
    assert of_regret.days == 3 and np.isnan(of_regret.worst_5_percent)


def test_a_saving_is_given_as_a_share_of_the_dearer_total_and_for_each_mwh_of_wind():
    results = results_of({"a-tail-5": 130, "b-tail-5": 10}, 10, noise=0)
    total = results.mean(Cell.named("a-tail-5"), "total_cost")
    row = results.comparisons().iloc[0]
    assert [row.difference, row.total_cost] == pytest.approx([1200, total])
    assert [row.share_of_total_cost, row.per_wind_mwh] == pytest.approx([1200 / total, 1200 / 500])
    assert forecast_answer(results, decided_when(5), None).scale == (
        f"It is {120_000 / total:.3g}% of a total cost of ${total:,.0f}, and $2.40 "
        "for each MWh of wind."
    )
    calm = results_of({"fixed-tail-5": 10}, 10, available_wind_mwh=0.0)
    assert (
        answer(calm).scale.startswith("That regret is 100% of") and "wind" not in answer(calm).scale
    )


def test_small_rates_keep_their_digits():
    assert [rate(x) for x in (0.0123, 2.5, -0.5, 1234.4, np.nan)] == [
        "$0.0123",
        "$2.50",
        "−$0.50",
        "$1,234",
        "–",
    ]


def energy_of(above_mwh):
    rows = [
        {
            "error_model": model,
            "strategy": "tail",
            "scenarios": 5,
            "fuel": fuel,
            "above_perfect_mwh": mwh,
        }
        for model, by_fuel in above_mwh.items()
        for fuel, mwh in by_fuel.items()
    ]
    return with_cells(pd.DataFrame(rows)), [Cell(model, "tail", 5) for model in above_mwh]


def test_the_figure_stacks_each_fuels_change_from_the_dearest_forecast():
    above_mwh = {
        "good": {"_coal": 10, "gas": 20, "hydro": 0, "wind": -30},
        "bad": {"_coal": 50, "gas": 25, "hydro": 0, "wind": -75},
    }
    figure = displaced(*energy_of(above_mwh))
    (ax,) = figure.axes
    assert legend(figure) == ["_coal", "gas", "wind"] and "with bad" in ax.get_xlabel()
    assert [label.get_text() for label in ax.get_yticklabels()] == ["good", "Perfect"]
    bars = [[(bar.get_x(), bar.get_width()) for bar in fuel] for fuel in ax.containers]
    assert bars == [[(0, -40), (0, -50)], [(-40, -5), (-50, -25)], [(0, 45), (0, 75)]]


def test_the_figure_joins_the_fuels_that_it_has_no_colour_for():
    figure = displaced(*energy_of({"only": {f"f{i}": 10.0 + i for i in range(30)}}))
    assert legend(figure) == [*(f"f{i}" for i in range(23, 30)), "other fuels"]
    widths = [bar.get_width() for bar in figure.axes[0].patches]
    assert sum(widths) == -sum(range(10, 40))


def facts_of(system, wind, day="2020-07-08"):
    intervals = series_rows(sd.make_window(system, wind, day, 1))
    series = named_series(system, wind, None, {}, [day], 1)
    return pd.DataFrame(intervals), " ".join(
        text for _, text in facts(system, wind, None, None, intervals, series)
    )


def test_what_was_studied_has_the_fleet_the_peak_and_the_winds_share(rts):
    intervals, text = facts_of(*rts)
    share = intervals.wind_mw.sum() / intervals.load_mw.sum()
    assert text == (
        "The fleet has 93 units of 9,076 MW (NG 5,035, Coal 2,317, Hydro 1,000, Nuclear 400, Oil "
        f"324). In the windows, the load peaks at {intervals.load_mw.max():,.0f} MW. Wind has "
        f"2,508 MW, and could give {100 * share:.3g}% of the energy. No series was rescaled or "
        "moved to other dates."
    )


def test_what_was_studied_has_each_rescaling_and_each_shift_of_dates(rts):
    system = rts[0]
    time = pd.date_range("2013-07-01", "2013-08-01", freq="5min", inclusive="left")
    metered_mw = pd.Series(2300 + 900 * np.sin(np.arange(len(time))), time)
    wind = sd.make_wind(system, metered_mw, capacity_mw=5000, year=2013).scaled(2)
    _, text = facts_of(replace(system, load=system.load.scaled(0.8)), wind)
    assert text.endswith(
        "The load was multiplied by 0.8. The wind was multiplied by 1.003 and moved from 2013 to "
        "the same calendar days of 2020."
    )

    system = sd.with_load(sd.read_system(renewable_series=True), metered_mw + 3000)
    _, text = facts_of(system, sd.make_wind(system, metered_mw / 2), "2013-07-08")
    assert text.endswith("units' own series was moved from 2020 to the same calendar days of 2013.")


def test_what_was_studied_says_when_a_leap_day_is_a_copy(rts):
    time = pd.date_range("2013-02-01", "2013-03-10", freq="5min", inclusive="left")
    metered_mw = pd.Series(1300 + 900 * np.sin(np.arange(len(time))), time)
    _, text = facts_of(rts[0], sd.make_wind(rts[0], metered_mw, year=2013), "2020-02-29")
    assert text.endswith("days of 2020, with 28 February repeated for the 29th.")


def test_a_matpower_case_says_that_its_series_are_borrowed_and_that_it_has_no_co2():
    case = DATA / "case_ACTIVSg200.m"
    _, text = facts_of(sd.read_system(case), sd.read_wind(case))
    assert "The load and the wind were scaled from RTS-GMLC's. No CO₂ is given." in text
