"""Batteries that the commitment plans."""

from dataclasses import replace

import numpy as np
import pytest

import scenario_dispatch as sd
from scenario_dispatch.commitment.limits import scheduled
from scenario_dispatch.dispatch.balancers import balanced
from scenario_dispatch.dispatch.on_schedules import SchedulesTask, run_schedules
from scenario_dispatch.readers.balancing_settings import BalancingSettings
from scenario_dispatch.readers.flexibility import select_flexibility
from support.commitments import exact_schedule, with_fleet
from support.small_grids import perfect
from support.systems import START, system_of, wind_of


def battery(system, **size):
    settings = BalancingSettings.of({"fast_units": False, "batteries": {"b": size}})
    return select_flexibility(system, settings)


def run_on(window, flexibility, schedule, solver="auto"):
    runs = []
    task = SchedulesTask("a", window, flexibility, sd.Costs(), {None: schedule}, solver)
    run_schedules(task, runs.append)
    return runs[0].run


def evening_peak(peak_mw, minutes=60):
    """Power costs 10 $/MWh up to 200 MW, and 90 up to 300."""
    load_mw = np.repeat([100.0, peak_mw, 100.0], np.array([16, 2, 6]) * 60 // minutes)
    units = [(0, 0, 200, 200, 10), (0, 0, 100, 100, 90)]
    system = with_fleet(system_of(units, [(0, 10)], load_mw, minutes=minutes), [1, 0])
    return sd.make_window(system, wind_of(0 * load_mw, [10], minutes), START, 1)


@pytest.mark.parametrize("minutes", [60, 15])
def test_a_battery_fills_for_the_peak_and_saves_what_that_is_worth(minutes):
    window = evening_peak(290, minutes)
    flexibility = battery(window.system, power_mw=100, energy_mwh=100, efficiency=0.81)
    schedule = exact_schedule(window, batteries=flexibility.batteries, spinning_margin=0)
    assert schedule.charge_mwh[[15, 17, 23], 0] == pytest.approx([100, 0, 50])
    assert schedule.worth_per_mwh[[8, 16], 0] == pytest.approx([10 / 0.9, 90 * 0.9])

    without = run_on(window, None, exact_schedule(window, spinning_margin=0)).total_cost
    best_saving = 90 * 90 - 100 / 0.9 * 10
    assert without - schedule.cost[0] == pytest.approx(best_saving)
    ours, highs = (run_on(window, flexibility, schedule, solver) for solver in ("auto", "highs"))
    assert ours.discharge_mw.sum() * window.hours == pytest.approx(90)
    assert without - ours.total_cost == pytest.approx(best_saving, rel=0.05)
    assert ours.total_cost == pytest.approx(highs.total_cost)


def test_no_load_is_shed_to_charge_a_battery_or_to_keep_its_charge():
    window = evening_peak(390)
    flexibility = battery(window.system, power_mw=100, energy_mwh=100, efficiency=0.81)
    run = run_on(window, flexibility, exact_schedule(window, batteries=flexibility.batteries))
    assert run.unserved_mw.sum() == pytest.approx(2 * 90 - 90)
    assert not (run.charging_mw * run.unserved_mw).any()


@pytest.mark.long
def test_a_planned_battery_saves_several_times_more_than_an_unplanned_one():
    system, wind = sd.read_system(interval_minutes=60), sd.read_wind(interval_minutes=60)
    window = sd.make_window(system, wind, "2020-07-08")
    flexibility = battery(system, power_mw=500, energy_mwh=2000)
    plain = exact_schedule(window)
    without = run_on(window, None, plain).total_cost
    planned = run_on(window, flexibility, exact_schedule(window, batteries=flexibility.batteries))
    unplanned = perfect(balanced(replace(scheduled(window, plain), battery_plan=None), flexibility))
    assert (
        without - planned.total_cost > 4 * (without - unplanned.total_cost + plain.end_credit) > 0
    )
