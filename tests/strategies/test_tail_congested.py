"""`tail` where lines are full, against the rule that docs/scenarios.md states."""

import numpy as np
import pytest
from scipy import stats

import scenario_dispatch as sd
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.congestion import Congestion
from scenario_dispatch.strategies.interval import interval_at
from support.systems import START, simulate, system_of, wind_of

LAW = stats.t(5)
P = 25 / 1000  # the deciding probability: the running unit's cost over that of lost load


def two_plants(far_mw=300, costs=(25,), scales_mw=(5.0, 20.0), previous_mw=None, reserve=None):
    """A near plant at the load, and a far one behind a line of 100 MW."""
    units = [(0, 0, 900, 900, cost) for cost in costs]
    system = system_of(units, [(0, 400), (1, 400)], [800] * 24, (1, 0), [(1, 0, 100, 0.1)])
    window = sd.make_window(system, wind_of([[200, far_mw]] * 24, [400, 400]), START, 1)
    model = ErrorModel(5.0, np.zeros((1, 2)), np.diag(scales_mw)[None]).rotated()
    previous_mw = np.array(previous_mw or [500.0])
    return window, interval_at(window, 1, model.at(1), sd.Costs(reserve=reserve), previous_mw)


def nodes(size, **case):
    """The probabilities of the near plant's errors and of the total's, and the weights."""
    _, interval = two_plants(**case)
    scenarios = sd.make_strategy("tail", size)(interval, None)
    near = LAW.cdf(scenarios.errors_mw[:, 0] / 5)
    total = LAW.cdf(scenarios.errors_mw.sum(axis=1) / np.hypot(5, 20))
    return near, total, scenarios.weights


def test_five_nodes_go_to_both_sums_in_turn_and_one_to_the_bulk():
    near, total, weights = nodes(5)
    assert near[[0, 2]] == pytest.approx([P, 0.3 * P])
    assert total[[1, 3, 4]] == pytest.approx([P, 0.3 * P, 0.5])
    deep = 0.3 * P / np.sqrt(0.3)  # all the probability below the edge between the two nodes
    assert weights == pytest.approx([4 * P, 4 * P, deep, deep, 1 - 8 * P - 2 * deep])


def test_many_nodes_reach_down_to_three_hundredths_of_the_deciding_probability():
    near, _, weights = nodes(13)
    assert near[:12:2] == pytest.approx(P * np.geomspace(1, 0.03, 6))
    edge = np.sqrt(near[0] * near[2])
    assert weights[2:12:2].sum() == pytest.approx(edge)


def test_the_tail_leaves_a_tenth_of_the_weight_to_the_bulk():
    assert nodes(5, costs=(200,))[2][-1] == pytest.approx(0.1)


def test_if_only_free_units_run_a_fifth_of_the_median_cost_counts_as_marginal():
    near, _, _ = nodes(5, costs=(0, 50, 90), previous_mw=[500.0, 0, 0])
    assert near[0] == pytest.approx(0.2 * 50 / 1000)


def test_with_reserves_the_last_node_decides_the_output():
    near, total, weights = nodes(3, reserve=5)
    assert near[0] == pytest.approx(5 / (1000 - 25)) == total[1]
    assert total[2] == pytest.approx(1 - 5 / 25) and weights.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("case", "sums"),
    [
        ({"far_mw": 84}, 1),
        ({"far_mw": 86}, 2),
        ({"scales_mw": (20, 2.7)}, 1),  # the near plant's error and the total correlate by 0.991
        ({"scales_mw": (20, 3.0)}, 2),  # and here by 0.989
    ],
)
def test_a_line_adds_a_sum_if_it_is_over_85_percent_full_and_the_sum_is_new(case, sums):
    window, interval = two_plants(**case)
    assert len(Congestion(window).axes(interval, 5)) == sums


@pytest.mark.parametrize(("dear_per_mwh", "is_covered"), [(90, True), (400, False)])
def test_a_shortfall_behind_a_full_line_is_covered_at_several_times_the_running_cost(
    dear_per_mwh, is_covered
):
    """The cheap unit is at its limit, so only the idle one can cover the near plant's error."""
    units = [(0, 0, 500, 500, 25), (0, 0, 500, 500, dear_per_mwh)]
    system = system_of(units, [(0, 400), (1, 400)], [800] * 24, (1, 0), [(1, 0, 100, 0.1)])
    window = sd.make_window(system, wind_of([[200, 300]] * 24, [400, 400]), START, 1)
    model = ErrorModel(5.0, np.zeros((1, 2)), np.diag([5.0, 20.0])[None]).rotated()
    run = simulate(window, model, sd.make_strategy("tail", 5))
    expected_mw = -5 * LAW.ppf(P) if is_covered else 0
    assert run.dispatch_mw[1] - 500 == pytest.approx(expected_mw, abs=1e-6)


def test_only_the_twelve_fullest_lines_add_sums():
    """Each of 14 plants lies behind its own full line. They give 12 sums alone, and 11 together."""
    lines = [(bus, 0, 100, 0.1) for bus in range(1, 15)]
    plants = [(bus, 400) for bus in range(15)]
    system = system_of([(0, 0, 900, 900, 25)], plants, [2000] * 24, [1] + [0] * 14, lines)
    window = sd.make_window(system, wind_of([90 + np.arange(15)] * 24, [400] * 15), START, 1)
    model = ErrorModel(5.0, np.zeros((1, 15)), np.eye(15)[None]).rotated()
    interval = interval_at(window, 1, model.at(1), sd.Costs(), np.array([500.0]))
    assert len(Congestion(window).axes(interval, 100)) == 1 + 12 + 11
