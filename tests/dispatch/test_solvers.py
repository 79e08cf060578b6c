"""The quick ways of solving, against the whole LP."""

import sys
from dataclasses import replace

import numpy as np
import pyomo.core as pyo
import pytest
from scipy import stats

import scenario_dispatch as sd
from scenario_dispatch.common.highs import highs_with
from scenario_dispatch.dispatch import cell
from scenario_dispatch.dispatch.simulator import Simulator
from scenario_dispatch.dispatch.solvers import bus_pricing, problem
from scenario_dispatch.dispatch.solvers.audit import PlateLP
from scenario_dispatch.dispatch.solvers.merit_check import is_edited
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.error_models.standard import tabulated_quantile
from scenario_dispatch.errors import SolverError
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.strategies.batches import batch_of_one
from support import workflow
from support.references import cell_runs, fresh_solve, objective_per_hour, recording, with_addition
from support.systems import random_case, simulate

ERRORS = ErrorModel.of_total(2.0, 0.5, 25.0)


def both(window, costs, module, size, count, errors=ERRORS):
    """The runs by `auto`, those by `highs`, and the solvers that `auto` used."""
    auto, simulator = cell_runs(Setup(window, costs, size), module, errors, count)
    highs, _ = cell_runs(Setup(window, costs, size), module, errors, count, "highs")
    return auto, highs, sorted(simulator.methods)


@pytest.mark.parametrize("module", ["monte_carlo", "importance", "tail"])
@pytest.mark.parametrize("seed", range(8))
def test_vectorised_replications_equal_lps_one_by_one(seed, module, monkeypatch):
    monkeypatch.setattr(cell, "BATCH_SIZE", 2)
    monkeypatch.setattr("scenario_dispatch.strategies.batches.DRAWN_AT_ONCE", 7)
    window, costs = random_case(seed)
    window = replace(window, uses_actual_values=np.arange(24) == 11)
    auto, highs, solvers = both(window, replace(costs, excess=60), module, 1 + seed, 3)
    assert solvers == ["merit order"]
    for ours, theirs in zip(auto, highs, strict=True):
        gap = ours.to_frame() - theirs.to_frame()
        # On a corner, where `tail` aims, the LP may give any price up to that of one more MW.
        dearer = gap.pop("price_per_mwh")[~window.uses_actual_values]
        assert (
            dearer.min() > -1e-4 and (dearer.median() if module == "tail" else dearer.max()) < 1e-4
        )
        np.testing.assert_allclose(gap, 0, atol=1e-4)


@pytest.mark.parametrize(
    "module", ["monte_carlo", "importance", "latin_hypercube", "sobol", "historical"]
)
def test_the_solvers_agree_on_rts_gmlc(rts, module):
    window, errors = sd.make_window(*rts, "2020-07-09", 1), sd.fit_fixed(rts[1], "2020-07")
    auto, highs, solvers = both(window, sd.Costs(), module, 20, 2, errors)
    assert solvers == ["merit order"]
    assert [r.total_cost for r in auto] == pytest.approx([r.total_cost for r in highs], rel=1e-8)


@pytest.mark.parametrize("df", [0.5, 1.4855, 200])
def test_the_table_of_quantiles(df):
    tail = 10 ** np.random.default_rng(0).uniform(-15, 0, 2000)
    np.testing.assert_allclose(tabulated_quantile(df)(tail), stats.t.ppf(tail, df), 1e-9, 1e-9)


def cap(m):
    m.cap = pyo.Constraint(expr=m.dispatch_mw["g0"] + m.dispatch_mw["g1"] <= 60)


def bound(m):
    m.dispatch_mw["g1"].setub(5)


def no_ramp(m):
    m.ramp_up.deactivate()


def carbon(m):
    m.first_stage_cost += 500 * m.dispatch_mw["g1"]


def dearer_shedding(m):
    for b in m.scenario.values():
        b.cost += 900 * b.unserved_mw["b0"]


def fixed_charge(m):
    m.objective.expr += 1000


def only_with_many(m):
    if len(m.scenarios) > 3:
        cap(m)


def charge_with_many(m):
    if len(m.scenarios) > 3:
        m.scenario[0].cost += 1000


def idle_with_many(m):
    if len(m.scenarios) > 3:
        m.dispatch_mw["g1"].setub(1e6)


@pytest.mark.parametrize(
    "change", [cap, bound, no_ramp, carbon, dearer_shedding, fixed_charge, only_with_many]
)
def test_auto_obeys_any_change_to_the_model(monkeypatch, change):
    window, costs = random_case(0)
    (before,), _, solvers = both(window, costs := replace(costs, excess=60), "monte_carlo", 4, 1)
    assert solvers == ["merit order"]
    with_addition(monkeypatch, change)
    (auto,), (highs,), solvers = both(window, costs, "monte_carlo", 4, 1)
    assert solvers == ["highs"]
    assert auto.total_cost == pytest.approx(highs.total_cost, rel=1e-9)
    assert auto.total_cost != pytest.approx(before.total_cost, rel=1e-4)


@pytest.mark.parametrize(
    ("change", "message"), [(charge_with_many, "the merit order costs"), (idle_with_many, "with 4")]
)
def test_the_audit_catches_what_the_first_check_misses(monkeypatch, change, message):
    window, costs = random_case(0)
    with_addition(monkeypatch, change)
    whole = problem.Problem(window.system, costs := replace(costs, excess=60))
    _, simulator = cell_runs(Setup(window, costs, 4), "tail", ERRORS, is_edited=is_edited(whole))
    with pytest.raises(SolverError, match=f"c, interval .*{message} .* `solver: highs`"):
        PlateLP(whole).audit(window, simulator.samples, "c")


def cap_reserve(m):
    if hasattr(m, "reserve_mw"):
        m.most_reserve = pyo.Constraint(expr=sum(m.reserve_mw.values()) <= 5)


@pytest.mark.parametrize(
    ("buses", "reserve", "change"), [(1, None, cap), (4, None, carbon), (1, 3, cap_reserve)]
)
def test_strategies_that_aim_at_the_papers_model_warn_of_an_edit(
    monkeypatch, caplog, buses, reserve, change
):
    window, costs = random_case(0, buses)
    plants, costs = len(window.capacity_mw), replace(costs, reserve=reserve)
    errors = ErrorModel(2.0, np.zeros((1, plants)), 20 * np.eye(plants)[None])
    simulate(window, errors, sd.make_strategy("tail", 3), costs)
    with_addition(monkeypatch, change)
    simulate(window, errors, sd.make_strategy("mc", 3), costs)
    assert not caplog.messages
    simulate(window, errors, sd.make_strategy("is", 3), costs)
    assert "scenarios of is aim at the unedited model" in caplog.text


def test_an_option_that_highs_does_not_know_is_an_error():
    with pytest.raises(SolverError, match="refuses the option simplex_initial_condition_check"):
        highs_with({"simplex_initial_condition_check": False})


def test_the_merit_order_needs_no_pyomo():
    code = "import sys, scenario_dispatch.dispatch.cell; print('pyomo' in sys.modules)"
    assert workflow.run([sys.executable, "-c", code], workflow.ROOT) == "False\n"


def test_a_replication_depends_on_no_other():
    window, costs = random_case(1)
    fewer, more = (both(window, replace(costs, excess=60), "monte_carlo", 3, n)[0] for n in (2, 5))
    for ours, theirs in zip(fewer, more[:2], strict=True):
        np.testing.assert_array_equal(ours.dispatch_mw, theirs.dispatch_mw)


def on_few_buses(monkeypatch, seed, reserve=None):
    monkeypatch.setattr(problem, "LARGE_BUSES", 0)
    monkeypatch.setattr(bus_pricing, "FEWEST_BUSES", 1)
    window, costs = random_case(seed, 12)
    errors = ErrorModel(2.0, np.zeros((1, 3)), 20 * np.eye(3)[None])
    simulator = Simulator(window, errors, replace(costs, reserve=reserve), "auto", "run")
    return window, errors, simulator


@pytest.mark.parametrize(("seed", "reserve"), [(0, None), (1, None), (2, 4), (3, None)])
def test_buses_that_enter_by_price_give_the_whole_models_optimum(monkeypatch, seed, reserve):
    window, errors, simulator = on_few_buses(monkeypatch, seed, reserve)
    costs, grid = simulator.problem.costs, simulator.problem.scope.grid
    assert len(grid.recourse_buses) == 1
    strategy, seen = recording(sd.make_strategy("mc", 3))
    (run,) = simulator.run_batch(batch_of_one(strategy, np.random.default_rng(0)), 1, "run")
    fresh = [fresh_solve(window, costs, asked) for asked in seen[:12]]
    np.testing.assert_allclose(objective_per_hour(run, window)[:12], fresh, rtol=1e-6)
    monkeypatch.undo()
    whole = simulate(window, errors, sd.make_strategy("mc", 3), costs)
    np.testing.assert_allclose(run.second_stage_cost, whole.second_stage_cost, 1e-6, 1e-3)
    np.testing.assert_allclose(run.unserved_by_bus_mw.sum(axis=1), whole.unserved_mw, atol=1e-5)


def spare_a_bus(m):
    for b in m.scenario.values():
        b.spared = pyo.Constraint(expr=b.unserved_mw["b7"] <= b.unserved_mw["b3"])


def replace_a_shed_limit(m):
    """The model has as many rows as before."""
    for b in m.scenario.values():
        b.shed_limit["b7"].deactivate()
    spare_a_bus(m)


def force_excess(m):
    m.scenario[0].excess_mw["b7"].setlb(1)


def charge_in_the_objective(m):
    m.objective.expr += m.scenario[0].excess_mw["b7"]


@pytest.mark.parametrize(
    "change", [spare_a_bus, replace_a_shed_limit, force_excess, charge_in_the_objective]
)
def test_any_other_rule_about_recourse_brings_in_every_bus(monkeypatch, change):
    with_addition(monkeypatch, change)
    assert not on_few_buses(monkeypatch, 0)[2].problem.scope.grid.lacks_recourse


def test_a_rule_about_something_else_leaves_the_buses_to_their_prices(monkeypatch):
    with_addition(monkeypatch, cap)
    assert on_few_buses(monkeypatch, 0)[2].problem.scope.grid.lacks_recourse


def test_a_later_replication_compiles_nothing_that_an_earlier_one_has(monkeypatch):
    built = []
    with_addition(monkeypatch, built.append)
    *_, simulator = on_few_buses(monkeypatch, 0)
    counts = []
    for _ in range(3):
        strategy = batch_of_one(sd.make_strategy("mc", 3), np.random.default_rng(0))
        simulator.run_batch(strategy, 1, "run")
        counts.append(len(built))
    assert counts[0] > 4 and counts[2] == counts[1] <= counts[0] + 2
