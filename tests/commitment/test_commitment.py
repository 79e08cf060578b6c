"""The schedule of a known future, and the limits that it sets for the dispatch."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pyomo.core as pyo
import pytest

import scenario_dispatch as sd
from scenario_dispatch.commitment import mip
from scenario_dispatch.commitment.limits import scheduled
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.base import Setup, build_strategy
from support.commitments import exact_schedule, seeds, windy_grid, with_fleet
from support.references import recording
from support.site_files import gusts
from support.systems import START, branches, simulate, system_of, wind_of

MODEL = ErrorModel.of_total(3.0, 0.0, 5.0)


def dispatched(window, schedule, costs=None):
    """The run of perfect foresight, and each unit's output in all its intervals but the last."""
    window, costs = scheduled(window, schedule), costs or sd.Costs()
    strategy, seen = recording(build_strategy("perfect", Setup(window, costs)))
    run = simulate(window, MODEL, strategy, costs)
    return run, np.array([asked.previous_mw for asked in seen[1:]])


def calm_window(system, days=1):
    minutes = system.load.interval_minutes
    calm = wind_of(np.zeros(len(system.load.values_mw)), [10], minutes)
    return sd.make_window(system, calm, START, days)


@pytest.mark.parametrize(("start", "up", "hours_on"), [(500, 1, 3), (500, 5, 5), (9000, 1, 13)])
def test_a_day_worked_by_hand(start, up, hours_on):
    # A steam unit of 50 to 200 MW costs 100 $/h and 10 $/MWh, and a turbine 30 $/MWh. In three
    # hours of 150 MW, steam saves 3 × 2,900.
    load_mw = np.full(24, 10.0)
    load_mw[10:13] = 150
    system = system_of([(0, 50, 200, 900, 10), (0, 0, 300, 900, 30)], [(0, 10)], load_mw)
    window = calm_window(with_fleet(system, [1, 0], up=up, start=start, no_load=[100, 0]))
    costs = sd.Costs(excess=5)
    schedule = exact_schedule(window, costs, spinning_margin=0)
    # With excess at 5 $/MWh, an idle hour on loses 600 + 200 - 300 = 500. The unit begins on, so
    # ten such hours beat a start of 9,000. Eleven more cost more than half a start is worth.
    started = start * (hours_on < 13)
    expected = 30 * load_mw.sum() + started - 3 * 2900 + 500 * (hours_on - 3)
    assert (schedule.on[:, 0].sum(), schedule.cost[0]) == (hours_on, pytest.approx(expected))
    run, _ = dispatched(window, schedule, costs)
    assert run.total_cost == pytest.approx(expected)
    assert (run.no_load_cost.sum(), run.start_cost.sum()) == (100 * hours_on, started)


@pytest.mark.parametrize(("start", "hours_on"), [(3900, 20), (4100, 24)])
def test_a_unit_that_is_on_at_the_end_is_worth_half_a_start(start, hours_on):
    load_mw = np.repeat([150.0, 10.0], [20, 4])  # four idle hours lose 2,000, as above
    system = system_of([(0, 50, 200, 900, 10), (0, 0, 300, 900, 30)], [(0, 10)], load_mw)
    window = calm_window(with_fleet(system, [1, 0], start=start, no_load=[100, 0]))
    schedule = exact_schedule(window, sd.Costs(excess=5), spinning_margin=0, gap=0)
    assert schedule.on[:, 0].sum() == hours_on
    assert schedule.end_credit == start / 2 * (hours_on == 24)


def test_a_unit_ramps_from_its_initial_output():
    units = [(0, 50, 400, 2.5, 20), (0, 0, 400, 400, 90)]
    system = system_of(units, [(0, 10)], np.full(288, 370.0), minutes=5)
    window = calm_window(with_fleet(system, [1, 0], initial_hours=[10, 10], initial_mw=[50, 0]))
    schedule = exact_schedule(window, spinning_margin=0)
    run, output_mw = dispatched(window, schedule)
    slow_mw = np.minimum(50 + 2.5 * np.arange(1, 289), 370)
    np.testing.assert_allclose(output_mw[:, 0], slow_mw[:-1])
    assert run.total_cost == pytest.approx((20 * slow_mw + 90 * (370 - slow_mw)).sum() / 12)
    np.testing.assert_allclose(
        schedule.output_mw[:10, 0], slow_mw.reshape(24, 12).mean(axis=1)[:10]
    )


def test_a_turbine_ramps_from_its_initial_output_too():
    system = system_of([(0, 0, 400, 400, 20), (0, 0, 400, 30, 90)], [(0, 10)], np.full(24, 370.0))
    window = calm_window(with_fleet(system, [1, 0], initial_hours=[0, 2], initial_mw=[np.nan, 100]))
    _, output_mw = dispatched(window, exact_schedule(window))
    assert output_mw[:4, 1] == pytest.approx([70, 40, 10, 0])


def test_a_stopped_unit_reaches_zero_and_its_ramps_are_in_the_schedule():
    load_mw = np.repeat([250.0, 30.0, 250.0], [8 * 12, 6 * 12, 10 * 12])
    units = [(0, 240, 400, 5, 20), (0, 0, 400, 400, 90)]  # four hours from its minimum to zero
    system = with_fleet(system_of(units, [(0, 10)], load_mw, minutes=5), [1, 0], down=4)
    window = calm_window(system)
    schedule = exact_schedule(window, spinning_margin=0)
    run, output_mw = dispatched(window, schedule)
    is_off = ~schedule.on[:, 0]
    assert is_off.sum() >= 8 and output_mw[:, 0].min() == 0
    by_hour_mw = np.append(output_mw[:, 0], 0).reshape(24, 12).mean(axis=1)
    np.testing.assert_allclose(schedule.output_mw[is_off, 0], by_hour_mw[is_off], atol=1e-6)
    assert run.total_cost == pytest.approx(schedule.cost[0], rel=0.02)


def test_a_must_run_unit_is_on_as_soon_as_it_may_be():
    units = [(0, 20, 300, 300, 20), (0, 40, 100, 100, 60), (0, 40, 100, 100, 60)]
    system = with_fleet(
        system_of(units, [(0, 10)], np.full(48, 150.0)),
        [1, 1, 1],
        down=5,
        must_run=[False, True, True],
        initial_hours=[0, 0, -2],
        initial_mw=[np.nan, np.nan, 0],
    )
    schedule = exact_schedule(calm_window(system, 2))
    assert schedule.output_mw[:, 1] == pytest.approx(40)
    assert schedule.output_mw[:, 2] == pytest.approx(np.repeat([0, 40], [3, 45]))


def sluggish_window(seed):
    """Three days of units with any ramps, minimum times and initial states, at any step."""
    rng = np.random.default_rng(seed)
    minutes = (10, 30, 60)[seed % 3]
    count = 3 * 1440 // minutes
    high = rng.uniform(80, 200, 4)
    low = high * rng.uniform(0.2, 0.7, 4)
    ramp = low / rng.choice([0.3, 1.0, 1.7, 3.5], 4) * minutes / 60
    slow = np.column_stack([0 * low, low, high, ramp, rng.uniform(10, 30, 4)])
    phase = np.arange(count) * minutes / 1440 + rng.random()
    load_mw = high.sum() * (0.5 + 0.4 * np.sin(2 * np.pi * phase))
    hours = rng.choice([-9, -1, 0, 1, 9], 4)
    initial_mw = np.where(hours == 0, np.nan, rng.uniform(low, high) * (hours > 0))
    system = with_fleet(
        system_of([*slow, (0, 0, 700, 700, 45)], [(0, 100)], load_mw, minutes=minutes),
        [1, 1, 1, 1, 0],
        up=rng.integers(1, 9, 5),
        down=rng.integers(1, 7, 5),
        no_load=[*rng.uniform(200, 900, 4), 0],
        start_cost=np.sort(rng.uniform(50, 500, (5, 3))),
        start_after_hours=np.tile([0, 6, 11], (5, 1)),
        stop_cost=rng.uniform(0, 50, 5),
        initial_hours=[*hours, 0],
        initial_mw=[*initial_mw, np.nan],
    )
    return sd.make_window(system, wind_of(gusts(count, seed, 100), [100], minutes), START, 3)


@pytest.mark.parametrize("seed", seeds(quick=[5, 6], count=9))
def test_every_real_output_is_one_that_the_schedule_and_the_ramps_allow(seed):
    window = sluggish_window(seed)
    units, fleet, per_hour = window.system.units, window.system.fleet, round(1 / window.hours)
    schedule = exact_schedule(window, gap=0.01)
    run, output_mw = dispatched(window, schedule)
    assert list(schedule.horizon_hours) == [36, 36, 24] and schedule.starts.any()
    changes_mw = np.diff(output_mw, axis=0, prepend=fleet.initial_mw[None])
    assert not (np.abs(changes_mw) > window.ramp_mw + 1e-5).any()
    limits = scheduled(window, schedule)
    for g in range(4):
        on = schedule.on[:, g]
        assert (output_mw[on.repeat(per_hour)[:-1], g] >= units.min_mw[g] - 1e-5).all()
        # While it is off, its output is fixed, and is what the schedule counted on.
        for limit_mw in (limits.min_mw, limits.max_mw):
            by_hour_mw = limit_mw[:, g].reshape(-1, per_hour).mean(axis=1)
            np.testing.assert_allclose(by_hour_mw[~on], schedule.output_mw[~on, g], atol=1e-5)
        before = [fleet.initial_hours[g] >= 0] * (abs(fleet.initial_hours[g]) or 99)
        for is_on, hours in [(k, len(list(one))) for k, one in groupby([*before, *on])][:-1]:
            assert hours >= (fleet.up_hours if is_on else fleet.down_hours)[g]
        off = groupby(range(len(output_mw)), on.repeat(per_hour).item)
        for stopped in [list(at) for is_on, at in off if not is_on][:-1]:
            assert output_mw[stopped, g].min() < 1e-5 or (stopped[0] == 0 and not before[0])

    # What the days expected to pay is what their own outputs cost, with the run's starts.
    net_mw = schedule.output_mw.sum(axis=1) + schedule.wind_mw - schedule.load_mw[:, 1]
    penalties = 100 * net_mw.clip(min=0).sum() - 1000 * net_mw.clip(max=0).sum()
    fuel = (schedule.output_mw @ units.cost_per_mwh).sum() + run.no_load_cost.sum()
    assert schedule.cost.sum() == pytest.approx(fuel + penalties + run.start_cost.sum())


def market_split():
    """A small MIP that needs many nodes."""
    rng, model = np.random.default_rng(0), pyo.ConcreteModel()
    model.on = pyo.Var(range(30), within=pyo.Binary)
    model.short = pyo.Var(range(4), within=pyo.NonNegativeReals)
    model.rows = pyo.ConstraintList()
    for i, sizes in enumerate(rng.integers(100, size=(4, 30)).tolist()):
        covered = sum(size * model.on[g] for g, size in enumerate(sizes))
        model.rows.add(covered + model.short[i] == sum(sizes) // 2)
    model.cost = pyo.Objective(expr=sum(model.short.values()))
    return model


def test_the_node_limit_gives_a_stated_gap_or_an_error(monkeypatch, caplog):
    monkeypatch.setattr(mip, "MOST_NODES", 2)
    model = market_split()
    solution = mip.Mip(model, 0.001, "A day").solve()
    assert solution.cost - solution.bound > 1
    assert "A day stopped at the limit of 2 branch-and-bound nodes, with a gap of" in caplog.text
    model.short.fix(0)
    with pytest.raises(sd.StudyError, match=r"A day: .* limit of 2 .* before it found a schedule"):
        mip.Mip(model, 0.001, "A day").solve()


def test_an_infeasible_day_is_named():
    system, wind = windy_grid(2, network=True)
    lines = branches([(0, 1, 5, 0.1), (0, 1, 5, 0.1)])
    system = replace(system, lines=replace(lines, shifted_mw=np.array([90.0, 0.0])))
    with pytest.raises(sd.StudyError, match=r"of 2020-07-01 \(exact\): .* no schedule \(infeas"):
        exact_schedule(sd.make_window(system, wind, START, 1))


def test_a_link_relieves_a_full_line():
    system, wind = windy_grid(1, network=True)
    linked = replace(system, links=branches([(0, 1, 300, np.nan)], "link"))
    tight, relieved, plate = (
        exact_schedule(sd.make_window(one, wind, START, 1), gap=0).cost[0]
        for one in (system, linked, system.flattened())
    )
    assert relieved == pytest.approx(plate, rel=1e-5) and tight > 1.02 * plate


def test_given_the_schedule_no_decision_sees_later_wind():
    system, wind = windy_grid(1, minutes=15)
    schedule = exact_schedule(sd.make_window(system, wind, START, 1))
    other_mw, cut, costs = wind.output.values_mw.copy(), 50, sd.Costs(reserve=5)
    other_mw[cut:] = 250 - other_mw[cut:]

    def decisions(wind):
        window = scheduled(sd.make_window(system, wind, START, 1), schedule)
        run = simulate(window, MODEL, build_strategy("tail", Setup(window, costs, 5)), costs)
        return np.column_stack([run.dispatch_mw, run.reserve_mw, run.first_stage_cost])

    real = decisions(wind)
    changed = decisions(replace(wind, output=replace(wind.output, values_mw=other_mw)))
    np.testing.assert_allclose(real[: cut + 1], changed[: cut + 1], rtol=1e-12)
    assert abs(real[cut + 1, 0] - changed[cut + 1, 0]) > 1
