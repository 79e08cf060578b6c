import sys

import numpy as np
import pyomo.core as pyo
import pytest

import scenario_dispatch as sd
from scenario_dispatch.data.merit_order import deterministic_mw, recourse_cost
from scenario_dispatch.data.system import Units
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.errors import SolverError
from support import workflow
from support.references import (
    fresh_solve,
    loss,
    merit_order,
    objective_per_hour,
    recording,
    with_addition,
)
from support.systems import START, random_case, simulate, system_of, wind_of

ERRORS = ErrorModel.of_total(2.0, 0.0, 25.0)


def scattered(interval, rng):
    """A new N and new weights, which do not sum to 1, in each interval."""
    size = rng.integers(1, 5)
    return sd.Scenarios(interval.errors.sample(size, rng), rng.uniform(0, 1.5, size) / size)


def trusting(interval, rng):
    return sd.Scenarios(np.zeros(1), np.ones(1))


@pytest.mark.parametrize("solver", ["auto", "highs"])
@pytest.mark.parametrize("seed", range(12))
def test_solves_and_settlements_equal_the_best_breakpoint(seed, solver):
    window, costs = random_case(seed)
    strategy, seen = recording(scattered)
    run = simulate(window, ERRORS, strategy, costs, seed=seed, solver=solver)
    cost, objective = window.system.units.cost_per_mwh, objective_per_hour(run, window)
    previous_mw, ramps_bound = None, 0
    for t, asked in enumerate(seen):
        low, high = window.min_mw[t], window.max_mw[t]
        if previous_mw is not None:
            low = np.maximum(low, previous_mw - window.ramp_mw)
            high = np.minimum(high, previous_mw + window.ramp_mw)
        load_mw, winds_mw = window.load_mw[t, 0], asked.available_mw[:, 0]
        best, dispatch_mw = merit_order(cost, low, high, load_mw, winds_mw, asked.weights, costs)
        if previous_mw is not None:
            ramps_bound += np.isclose(np.abs(dispatch_mw - previous_mw), window.ramp_mw).any()
        previous_mw = dispatch_mw
        assert objective[t] == pytest.approx(best, rel=1e-8)
        assert run.first_stage_cost[t] == pytest.approx(cost @ dispatch_mw, abs=1e-5)
        settled = loss(load_mw - dispatch_mw.sum(), window.wind_mw[t, 0], costs)
        assert run.second_stage_cost[t] == pytest.approx(settled, abs=1e-5)
    assert ramps_bound > 5
    served_mw = run.dispatch_mw + window.wind_mw[:, 0] - run.spill_mw - run.excess_mw
    np.testing.assert_allclose(served_mw + run.unserved_mw, window.load_mw[:, 0])


@pytest.mark.parametrize("seed", range(4))
def test_warm_solves_equal_fresh_pyomo_solves(seed):
    window, costs = random_case(seed)
    strategy, seen = recording(scattered)
    run = simulate(window, ERRORS, strategy, costs, seed=seed, solver="highs")
    fresh = [fresh_solve(window, costs, asked) for asked in seen]
    np.testing.assert_allclose(objective_per_hour(run, window), fresh, rtol=1e-8)


@pytest.mark.parametrize("seed", range(30))
def test_the_closed_forms_equal_the_merit_order_for_any_penalties(seed):
    rng = np.random.default_rng(seed)
    costs, cost = sd.Costs(*rng.uniform(0, 100, 4)), rng.uniform(0, 100, 5)
    low = rng.uniform(0, 20, 5)
    high, load_mw, wind_mw = low + rng.uniform(0, 80, 5), rng.uniform(0, 400), rng.uniform(0, 150)
    _, best = merit_order(cost, low, high, load_mw, np.array([wind_mw]), [1], costs)
    units = Units(np.array([*"abcde"]), np.zeros(5, int), low, high, high, cost)
    output_mw = deterministic_mw(units, (low, high), load_mw, wind_mw, costs)
    assert output_mw == pytest.approx(best.sum())
    for residual_mw in (-30, 10, 200):
        closed = recourse_cost(residual_mw, np.array([wind_mw]), costs)[0]
        assert closed == pytest.approx(loss(residual_mw, wind_mw, costs))


def steady_window(units, wind_mw=30, minutes=60):
    count = 1440 // minutes
    system = system_of(units, [(0, 100)], [100] * count, minutes=minutes)
    return sd.make_window(system, wind_of([wind_mw] * count, [100], minutes), START, 1)


def test_costs_are_dollars_for_the_length_of_the_interval():
    run = simulate(steady_window([(0, 0, 200, 200, 20)], minutes=5), ERRORS, trusting)
    assert run.total_cost == pytest.approx(70 * 20 * 24, rel=1e-12)


def test_wind_goes_before_free_units_and_equal_units_load_in_order():
    strategy, seen = recording(trusting)
    window = steady_window([(0, 0, 50, 50, 0), (0, 0, 500, 500, 0)])
    run = simulate(window, ERRORS, strategy)
    assert seen[-1].previous_mw == pytest.approx([50, 20])
    assert run.total_cost == pytest.approx(0, abs=1e-9)


def test_a_constraint_added_to_the_model_reaches_dispatch_and_settlement(monkeypatch):
    def cap_wind(m):
        m.scenario[0].cap = pyo.Constraint(
            expr=m.scenario[0].wind_mw["w0"] <= 0.25 * m.dispatch_mw["g0"]
        )

    with_addition(monkeypatch, cap_wind)
    run = simulate(steady_window([(0, 0, 200, 200, 20)]), ERRORS, trusting)
    np.testing.assert_allclose(run.dispatch_mw, 80)
    np.testing.assert_allclose(run.spill_mw, 10)


@pytest.mark.parametrize("place", ["top", "block", "indexed block within a block"])
def test_whatever_lies_outside_the_scenarios_is_not_decided_again_in_hindsight(monkeypatch, place):
    def insure(m):
        """Each MW of unserved load that was not insured beforehand costs $500 more."""
        block = m
        if place != "top":
            block = m.insurance = pyo.Block()
        if place.startswith("indexed"):
            block.part = pyo.Block(["a"])
            block = block.part["a"]
        block.insured_mw = pyo.Var(within=pyo.NonNegativeReals)
        m.objective.expr += 7 * block.insured_mw
        b = m.scenario[0]
        b.bare_mw = pyo.Var(within=pyo.NonNegativeReals)
        b.bare = pyo.Constraint(expr=b.bare_mw >= b.unserved_mw["b0"] - block.insured_mw)
        b.cost += 500 * b.bare_mw

    with_addition(monkeypatch, insure)
    window = steady_window([(0, 0, 200, 200, 20)])
    run = simulate(window, ERRORS, lambda interval, rng: sd.Scenarios([10], [1]))
    np.testing.assert_allclose(run.first_stage_cost[1:], 60 * 20)
    np.testing.assert_allclose(run.second_stage_cost[1:], 10 * (1000 + 500))


@pytest.mark.parametrize(
    ("strategy", "place"),
    [
        (trusting, r"mine, interval 6 \(2020-07-01T06:00\)"),
        (lambda i, rng: sd.Scenarios([50], [1]), r"mine, settlement, interval 5 \(2020-07-01T05"),
    ],
)
def test_a_failed_solve_names_the_run_and_the_interval(monkeypatch, strategy, place):
    def need_wind(m):
        m.scenario[0].need = pyo.Constraint(expr=m.scenario[0].wind_mw["w0"] >= 10)

    with_addition(monkeypatch, need_wind)
    system = system_of([(0, 0, 200, 200, 20)], [(0, 100)], [100] * 24)
    window = sd.make_window(system, wind_of([30] * 5 + [0] * 19, [100]), START, 1)
    with pytest.raises(SolverError, match=f"{place}.*Infeasible"):
        simulate(window, ERRORS, strategy, name="mine")


@pytest.mark.parametrize(
    ("errors_mw", "weights"),
    [([0, 1], [1, -0.1]), ([0, np.nan], [1, 1]), ([0], [np.nan]), ([0], [0]), ([0, 1], [1])],
)
def test_unusable_scenarios_are_refused(errors_mw, weights):
    window = steady_window([(0, 0, 200, 200, 20)])
    with pytest.raises(sd.StudyError, match=r"run, interval 0 .*the strategy"):
        simulate(window, ERRORS, lambda interval, rng: sd.Scenarios(errors_mw, weights))


def test_it_solves_after_highs_has_run_with_other_threads():
    program = """
import highspy, dispatch.test_dispatch as t
other = highspy.Highs()
other.setOptionValue("threads", 3)
other.addVariable(0, 1), other.run()
window = t.steady_window([(0, 0, 200, 200, 20)])
print(round(t.simulate(window, t.ERRORS, t.trusting).total_cost))
"""
    assert workflow.run([sys.executable, "-c", program], workflow.ROOT / "tests").endswith(
        f"\n{70 * 20 * 24}\n"
    )
