"""`system.cost_curves: segments`, against closed forms and the other solver."""

from dataclasses import replace

import numpy as np
import pytest

import scenario_dispatch as sd
from scenario_dispatch.commitment.limits import scheduled
from scenario_dispatch.data.cost_curves import Curve, with_segments
from scenario_dispatch.dispatch.simulator import Simulator
from scenario_dispatch.error_models.model import ErrorModel
from support.commitments import exact_schedule
from support.small_grids import case_of, folder_of, perfect, read, unit, window_of
from support.system_files import with_commitment_columns, write_system
from support.systems import random_case, simulate

WIDE = {"max_mw": (9999, 200), "costs": ("2 0 0 3 0.05 20 7", "2 0 0 3 0 60 0")}
ERRORS = ErrorModel(4.0, np.zeros((1, 1)), np.full((1, 1, 1), 15.0))


def net_mw(window):
    return window.total_load_mw - window.wind_mw.sum(axis=1)


def curved_case(seed):
    window, costs = random_case(seed)
    units = window.system.units
    curves = [
        Curve(lambda mw, b=b, top=top: b * mw * (1 + mw / top), top * np.array([0.3, 0.7]))
        for b, top in zip(units.cost_per_mwh, units.max_mw, strict=True)
    ]
    system = replace(window.system, units=with_segments(window.system, curves))
    return replace(window, system=system), costs


def test_a_wide_quadratic_is_within_half_a_percent_of_its_optimum(tmp_path, caplog):
    window = window_of(case_of(tmp_path, **WIDE), cost_curves="segments")
    optimum = (0.05 * net_mw(window) ** 2 + 20 * net_mw(window)).sum()
    assert optimum <= perfect(window).total_cost <= 1.005 * optimum
    assert "cost" not in caplog.text


def test_a_cost_whose_average_would_mislead_follows_its_curve_by_default(tmp_path, caplog):
    case = case_of(tmp_path, **WIDE)
    default, segments, average = (
        perfect(window_of(case, cost_curves=one)).total_cost
        for one in (None, "segments", "average")
    )
    assert default == segments < average / 2
    assert "gen1" in caplog.text and "So all units follow their cost curves" in caplog.text


def test_a_curve_that_is_not_convex_is_levelled(tmp_path):
    path = case_of(tmp_path, costs=["1 0 0 4 0 500 50 2500 100 3500 200 8500"])
    units = read(path, cost_curves="segments").units
    assert units.segment_cost_per_mwh == pytest.approx([30, 50])
    assert units.cost_per_hour(np.array([150.0])) == pytest.approx(5500)


@pytest.mark.parametrize(("rates", "at_100_mw"), [((8e3, 12e3), 2080), ((12e3, 8e3), 1600)])
def test_heat_rates_become_segments_without_the_no_load_cost(tmp_path, rates, at_100_mw):
    units = read(folder_of(tmp_path, unit("gas", rates=rates)), cost_curves="segments").units
    assert units.cost_per_hour(np.array([100.0])) == pytest.approx(at_100_mw)


@pytest.mark.parametrize("network", ["copper-plate", "dc"])
@pytest.mark.parametrize("rates", [(8e3, 12e3), (12e3, 8e3)])
def test_a_committed_unit_pays_its_whole_curve(tmp_path, network, rates):
    folder = folder_of(tmp_path, unit("gas", rates=rates))
    window, schedule = window_of(folder, True, cost_curves="segments", network=network)
    fuel = 2 * (40 * rates[0] + (net_mw(window) - 40) * rates[1]).sum() / 1000
    assert perfect(window).total_cost == pytest.approx(fuel) == schedule.cost[0]


def test_the_commitment_prices_a_fast_units_segments(tmp_path):
    folder = folder_of(tmp_path, unit("peaker", kind="CT", rates=(8e3, 12e3)))
    window, schedule = window_of(folder, True, cost_curves="segments")
    assert schedule.cost[0] == pytest.approx((24 * net_mw(window) - 320).sum())


@pytest.mark.parametrize("seed", range(6))
def test_the_merit_order_agrees_with_highs(seed):
    window, costs = curved_case(seed)
    assert window.system.units.extra_segments.unit.size
    assert not Simulator(window, ERRORS, costs, "auto", "").is_edited
    ours, theirs = (
        simulate(window, ERRORS, sd.make_strategy("is", 7), costs, solver=solver)
        for solver in ("auto", "highs")
    )
    assert ours.first_stage_cost == pytest.approx(theirs.first_stage_cost, abs=1e-2)
    assert ours.total_cost == pytest.approx(theirs.total_cost, rel=1e-7)


def test_deployed_reserve_goes_on_along_the_curve(tmp_path):
    window = window_of(
        folder_of(tmp_path, unit("gas", least=90, rates=(8e3, 12e3))), cost_curves="segments"
    )

    def wide(interval, rng):
        return sd.Scenarios(np.array([-99.0, 99.0]), np.array([0.1, 0.9]))

    run = simulate(window, ERRORS, wide, sd.Costs(reserve=1))
    assert run.dispatch_mw == pytest.approx(83) and run.reserve_mw == pytest.approx(17)
    beyond = 16 * (net_mw(window) - 83) + 8 * np.maximum(net_mw(window) - 90, 0)
    assert run.deployment_cost == pytest.approx(beyond) == run.second_stage_cost


def test_tail_follows_the_segments(rts):
    window = sd.make_window(sd.read_system(cost_curves="segments"), rts[1], "2020-07-08", 1)
    model, least = sd.make_error_model(window, "fixed"), perfect(window).total_cost
    tail, dense = (
        simulate(window, model, sd.make_strategy(*cell)).total_cost - least
        for cell in (("tail", 5), ("dense",))
    )
    assert tail == pytest.approx(dense, rel=0.02)


def test_segments_run_with_a_commitment_lines_reserves_and_uncertain_solar(tmp_path):
    folder, _ = write_system(tmp_path)
    with_commitment_columns(folder)
    system = sd.read_system(folder, interval_minutes=60, network="dc", cost_curves="segments")
    wind, solar = (reader(folder, interval_minutes=60) for reader in (sd.read_wind, sd.read_solar))
    uncertain = ["wind", "solar", "load"]
    window = sd.make_window(system, wind, "2020-07-02", 1, uncertain=uncertain, solar=solar)
    schedule = exact_schedule(window)
    supply_mw = schedule.output_mw.sum(axis=1) + schedule.wind_mw
    assert supply_mw == pytest.approx(window.total_load_mw, abs=0.01)
    window, costs = scheduled(window, schedule), sd.Costs(reserve=5)
    least, model = perfect(window, costs), sd.make_error_model(window, "fixed")
    assert least.unserved_mw.max() < 1e-6
    for name in ("tail", "is"):
        run = simulate(window, model, sd.make_strategy(name, 5), costs)
        assert run.total_cost > least.total_cost and run.reserve_mw.any()
