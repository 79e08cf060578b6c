"""The figures of what goes into the dispatch: series, fits, schedules and maps."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import special

import scenario_dispatch as sd
from figures.artists import heights, legend, line, points, title
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.figures import inputs, maps
from scenario_dispatch.figures.schedule import generation
from support.systems import START, series, system_of, wind_of

LOAD_MW = 500.0 + 2 * np.arange(48)
WIND_MW = np.column_stack([np.arange(48.0), np.full(48, 10.0)])


def second_day(uncertain):
    system = system_of([(0, 0, 900, 900, 25)], [(0, 100), (0, 100)], LOAD_MW)
    return sd.make_window(system, wind_of(WIND_MW, [100, 100]), START + 1, 1, uncertain=uncertain)


def test_load_and_wind_are_the_windows_totals():
    load_ax, wind_ax = inputs.load_and_wind(second_day(["wind"])).axes
    assert heights(load_ax.lines[0]) == list(LOAD_MW[24:])
    assert heights(wind_ax.lines[0]) == list(WIND_MW[24:].sum(axis=1))
    assert (load_ax.get_ylabel(), wind_ax.get_ylabel()) == ("Load (MW)", "Wind (MW)")
    assert wind_ax.get_xlabel() == "Standard time, from 2020-07-02"


def test_uncertain_load_adds_a_panel_of_each_value_minus_its_forecast():
    _, _, error_ax = inputs.load_and_wind(second_day(["wind", "load"])).axes
    assert heights(line(error_ax, "Load")) == [2] * 24
    assert heights(line(error_ax, "Wind")) == [1] * 24


def test_the_mean_day_skips_gaps_and_keeps_the_spelling_of_a_name():
    values_mw = np.arange(48.0)
    values_mw[0] = np.nan
    (ax,) = inputs.mean_days({"forecast myModel": series(values_mw)}).axes
    means_mw, edges_hours, _ = ax.patches[0].get_data()
    assert list(means_mw) == [24, *range(13, 36)]
    assert list(edges_hours) == list(range(25))
    assert (title(ax), ax.get_ylabel()) == ("Forecast myModel", "MW")


def test_errors_that_follow_the_fitted_t_lie_on_the_diagonal_and_none_of_the_tail_is_left_out():
    errors_mw = 2 + 7 * special.stdtrit(3, (np.arange(2000) + 0.5) / 2000)
    (ax,) = inputs.fit_qq(errors_mw[::-1], ErrorModel.of_total(3.0, 2.0, 7.0), "2020-07").axes
    fitted_mw, observed_mw = line(ax, "Student's t (df 3.00, scale 7 MW)").get_data()
    np.testing.assert_allclose(fitted_mw, observed_mw)
    np.testing.assert_array_equal(observed_mw[:20], errors_mw[:20])
    assert line(ax, "Gaussian").get_xdata()[0] > errors_mw[0] / 2
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Fitted quantile (MW)", "Observed error (MW)")


def test_generation_stacks_the_fuels_that_ran_with_the_steadiest_at_the_bottom():
    fuels = np.array(["Gas", "_nuclear", "Oil", "Gas"])
    schedule = SimpleNamespace(
        first_day=START,
        fleet=SimpleNamespace(fuel=fuels, is_slow=np.array([True, True, False, False])),
        on=np.array([[False, True, True, True], [True, True, True, True]]),
        output_mw=np.array([[0.0, 100, 0, 10], [50, 100, 0, 10]]),
        wind_mw=np.array([5.0, 20]),
        load_mw=np.array([[110.0, 115, 120], [170, 180, 190]]),
        charge_mwh=np.zeros((2, 0)),
    )
    figure = generation(schedule)
    stack_ax, count_ax = figure.axes
    tops_mw = [layer.get_paths()[0].vertices[:, 1].max() for layer in stack_ax.collections]
    assert tops_mw == [100, 160, 180]
    assert legend(figure) == ["_nuclear", "Gas", "Wind", "Load"]
    assert heights(line(stack_ax, "Load")) == [115, 180]
    assert heights(count_ax.lines[0]) == [1, 2]
    assert stack_ax.get_ylabel() == "Scheduled output (MW)"


def test_the_map_of_sites_has_each_plants_bus_and_sites():
    sites = pd.DataFrame({"longitude": [-101, -102], "latitude": [41, 42], "distance_km": [30, 80]})
    figure = maps.sites(sites.assign(plant="_farm", plant_longitude=-100, plant_latitude=40))
    dots, star = figure.axes[0].lines
    assert (points(dots), points(star)) == ([[-101, 41], [-102, 42]], [[-100, 40]])
    assert legend(figure) == ["_farm: 2 sites, within 80 km"]
    assert figure.axes[0].get_xlabel() == "Longitude (°)"


@pytest.fixture
def triangle():
    """Three buses without coordinates, and their tables."""
    branches = [(0, 1, 50, 0.1), (1, 2, 50, 0.1), (0, 2, 50, 0.1)]
    system = system_of([(0, 0, 900, 900, 25)], [(2, 100)], LOAD_MW, (0.2, 0.3, 0.5), branches)
    buses = pd.DataFrame({"mean_price_per_mwh": [20, 30, 90], "unserved_mwh": [0, 1, 4]})
    return system, buses, pd.DataFrame({"congested_hours": [2, 0, 8]})


def test_the_network_marks_congested_lines_prices_and_unserved_energy(triangle):
    system, buses, lines = triangle
    places = {"longitude": np.array([0.0, 1, 2]), "latitude": np.array([40.0, 42, 41])}
    system = replace(system, buses=replace(system.buses, **places))
    ax, colour_bar = maps.network(system, buses, lines, "").axes
    worst = line(ax, "line2: 8 h at its limit")
    assert points(worst) == [[0, 40], [2, 41]]
    assert worst.get_linewidth() > line(ax, "line0: 2 h at its limit").get_linewidth()
    assert [text.get_text() for text in ax.texts] == ["line2", "line0"]
    _, prices, unserved = ax.collections
    assert list(prices.get_array()) == [20, 30, 90]
    assert list(unserved.get_sizes() / unserved.get_sizes().max()) == [0, 0.25, 1]
    assert points(line(ax, "Wind plant")) == [[2, 41]]
    assert colour_bar.get_ylabel() == "Mean price ($/MWh)"


def test_buses_without_coordinates_are_put_on_a_ring_and_the_figure_says_so(triangle):
    ax = maps.network(*triangle, "").axes[0]
    np.testing.assert_allclose(np.hypot(*ax.collections[1].get_offsets().T), 1)
    assert "no coordinates" in ax.get_xlabel()
