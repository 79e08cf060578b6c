"""The figures of single runs, and of single decisions."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex

from figures.artists import BQ_COLOUR, MC_COLOUR, heights, legend, line, lines, table, title
from scenario_dispatch.figures.runs import cost_series, steepest_fall, worst_ramp
from scenario_dispatch.figures.trace import decisions
from scenario_dispatch.strategies.cells import Cell

TIME = pd.date_range("2020-07-08", periods=40, freq="5min")


def series_with_a_fall(at=20):
    """`series.csv`, with 60 MW less wind than forecast in one interval."""
    wind_mw = np.full(len(TIME), 100.0)
    wind_mw[at] = 40
    columns = {"load_mw": 500.0, "wind_mw": wind_mw, "forecast_mw": 100.0, "week": "first"}
    return pd.DataFrame({"time": TIME.astype(str), **columns})


def test_each_cell_has_a_panel_with_its_two_costs_in_thousands_of_dollars():
    names = ["fixed-mc-5", "fixed-bq-5", "fixed-mc-20", "fixed-bq-20"]
    runs = {
        Cell.named(name): pd.DataFrame(
            {"first_stage_cost": [7000, 8000], "second_stage_cost": [0, 1000 * i]}, TIME[:2]
        )
        for i, name in enumerate(names)
    }
    figure = cost_series(runs)
    titles = ["MC at N = 5", "BQ at N = 5", "MC at N = 20", "BQ at N = 20"]
    assert [title(ax) for ax in figure.axes] == titles
    for i, ax in enumerate(figure.axes):
        first_stage, second_stage = ax.lines
        assert (heights(first_stage), heights(second_stage)) == ([7, 8], [0, i])
    assert [ax.lines[1].get_color() for ax in figure.axes] == [MC_COLOUR, BQ_COLOUR] * 2
    assert figure.get_supylabel() == "Cost of an interval ($1,000)"
    assert legend(figure) == ["First stage", "Second stage, MC", "Second stage, BQ"]


def test_the_close_up_surrounds_the_steepest_fall_within_its_week():
    series = series_with_a_fall()
    series.loc[25:, "week"] = "second"
    week, rows = steepest_fall(series)
    assert week == "first"
    assert list(rows.index) == list(TIME[8:25])


@pytest.mark.parametrize(("column", "change_mw"), [("load_mw", 70), ("solar_mw", -70)])
def test_more_load_or_less_solar_counts_as_a_fall(column, change_mw):
    series = series_with_a_fall().assign(load_forecast_mw=500, solar_mw=80, solar_forecast_mw=80)
    series.loc[3, column] += change_mw
    _, rows = steepest_fall(series)
    ax = worst_ramp(rows, {}).axes[0]
    assert title(ax) == "The steepest fall: 70 MW at 2020-07-08 00:15"
    assert ax.get_ylabel().startswith("Wind + solar − load error")


def test_the_worst_ramp_shows_the_wind_that_a_cell_relied_on_and_the_load_that_it_shed():
    _, rows = steepest_fall(series_with_a_fall())
    run = pd.DataFrame({"dispatch_mw": 410.0, "unserved_mw": 50.0 * (np.arange(40) == 20)}, TIME)
    wind_ax, unserved_ax = worst_ramp(rows, {Cell.named("fixed-mc-5"): run}).axes
    actual, forecast, relied_on = wind_ax.lines
    unserved = line(unserved_ax, "MC at N = 5")
    middle = len(rows) // 2
    assert [heights(one)[middle] for one in (actual, forecast, relied_on)] == [40, 100, 90]
    assert heights(unserved)[middle] == 50
    assert relied_on.get_color() == unserved.get_color() == MC_COLOUR
    assert wind_ax.get_ylabel().endswith("(MW)") and unserved_ax.get_ylabel().endswith("(MW)")


def test_with_many_models_the_worst_ramp_names_them_and_the_strategies_once():
    _, rows = steepest_fall(series_with_a_fall())
    run = pd.DataFrame({"dispatch_mw": 410.0, "unserved_mw": 0.0}, TIME)
    runs = {Cell(model, strategy, 5): run for model in "abc" for strategy in ("mc", "bq")}
    names = ["What came", "Persistence", "MC", "BQ", "a model", "b model", "c model"]
    assert list(legend(worst_ramp(rows, runs))) == names


def test_a_trace_shows_each_cells_scenarios_dispatch_and_reserve():
    cells = ["fixed-mc-2", "fixed-mc-2", "fixed-bq-2", "fixed-bq-2"]
    time = "2020-07-08 13:05:00"
    scenarios = table(
        cells,
        time=time,
        net_load_mw=[90, 110, 100, 9000],
        weight=[0.5, 0.5, 0.9, 0.1],
        real_net_load_mw=125,
    )
    units = table(cells, time=time, output_mw=[60, 50, 60, 40], reserve_mw=[0, 0, 5, 10])
    distribution = table(cells[:2], time=time, chance_above=[0.01, 0.5], net_load_mw=[120, 100])
    distribution_ax, cells_ax = decisions(scenarios, units, distribution).axes

    assert line(distribution_ax, "fixed model").get_xydata().tolist() == [[120, 0.01], [100, 0.5]]
    assert [text.get_text() for text in cells_ax.get_yticklabels()] == [
        "MC at N = 2",
        "BQ at N = 2",
    ]
    mc, bq = cells_ax.collections
    assert mc.get_offsets().tolist() == [[90, 0], [110, 0]]
    assert to_hex(bq.get_facecolor()[0]) == to_hex(BQ_COLOUR)
    assert bq.get_sizes()[0] > bq.get_sizes()[1]
    assert [one.get_xdata()[0] for one in lines(cells_ax, "Dispatch")] == [110, 100]
    assert line(cells_ax, "Reserve").get_xydata().tolist() == [[100, 1], [115, 1]]
    assert line(cells_ax, "What came").get_xdata()[0] == 125
    assert cells_ax.get_xlabel() == "Net load (MW)"
    # The distant scenario must not squeeze the decisions together.
    assert 125 < cells_ax.get_xlim()[1] < 150
