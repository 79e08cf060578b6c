from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd
import pyomo.core as pyo
import pytest

import scenario_dispatch as sd
from scenario_dispatch.commitment import solving
from scenario_dispatch.commitment.outlook import Outlook
from scenario_dispatch.commitment.solving import commit
from scenario_dispatch.data.system import Fleet
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.readers.formats import open_system
from scenario_dispatch.strategies.base import Setup, build_strategy
from support.plans import run_here
from support.references import recording
from support.site_files import gusts
from support.system_files import series_csv, with_commitment_columns, write_system
from support.systems import START, simulate, system_of, wind_of
from support.workflow import SMALL, Project

MODEL = ErrorModel.of_total(3.0, 0.0, 5.0)


def fleet_of(system, slow, up=1, down=1, start=0.0, no_load=0.0):
    units, ones = system.units, np.ones(len(slow), int)
    curve_mw = np.column_stack([units.min_mw, units.max_mw])
    per_hour = curve_mw * units.cost_per_mwh[:, None] + np.reshape(no_load, (-1, 1))
    flags = ones > 0, np.array(slow, bool)
    times, unknown = (up * ones, down * ones), (0 * ones, 0.0 * ones)
    return Fleet(units.name, *flags, *times, start * ones, curve_mw, per_hour, *unknown)


def scheduled(system, wind, fleet, days):
    return commit(system, Outlook.of(system, wind, fleet, None, None), sd.Costs(), str(START), days)


@pytest.mark.parametrize(("start", "up", "hours_on"), [(500, 1, 3), (500, 5, 5), (9000, 1, 13)])
def test_a_day_worked_by_hand(start, up, hours_on, monkeypatch):
    monkeypatch.setattr("scenario_dispatch.commitment.model.SPINNING_MARGIN", 0)
    # A steam unit of 50 to 200 MW costs 100 $/h and 10 $/MWh, and a turbine 30 $/MWh. In three
    # hours of 150 MW, steam saves 3 × 2,900.
    load_mw = np.full(24, 10.0)
    load_mw[10:13] = 150
    system = system_of([(0, 50, 200, 900, 10), (0, 0, 300, 900, 30)], [(0, 10)], load_mw)
    wind = wind_of(np.zeros(24), [10])
    costs = sd.Costs(excess=5)
    fleet = fleet_of(system, [1, 0], up=up, start=start, no_load=[100, 0])
    schedule = commit(system, Outlook.of(system, wind, fleet, None, None), costs, str(START), 1)
    # With excess at 5 $/MWh, an idle hour on loses 600 + 200 - 300 = 500.
    # The first hour's state is free, so ten such hours beat a start of 9,000.
    started = start * (hours_on < 13)
    expected = 30 * load_mw.sum() + started - 3 * 2900 + 500 * (hours_on - 3)
    assert (schedule.on[:, 0].sum(), schedule.cost[0]) == (hours_on, pytest.approx(expected))
    window = schedule.applied_to(sd.make_window(system, wind, START, 1))
    run = simulate(window, MODEL, build_strategy("perfect", Setup(window, costs)), costs)
    assert run.total_cost == pytest.approx(expected)
    assert (run.no_load_cost.sum(), run.start_cost.sum()) == (100 * hours_on, started)


@pytest.fixture(scope="module")
def cycling():
    """Four days of five-minute data, in which slow units must start and stop."""
    rng, count = np.random.default_rng(1), 4 * 288
    units = [
        (0, 0.4 * mw, mw, mw / 15, cost) for mw, cost in ((200, 10), (150, 14), (120, 17), (90, 20))
    ]
    load_mw = 380 - 230 * np.cos(np.arange(count) * 2 * np.pi / 288 + 0.8)
    system = system_of([*units, (0, 0, 400, 400, 60)], [(0, 100)], load_mw, minutes=5)
    wind = wind_of(gusts(count, 2, 100), [100], 5)
    fleet = fleet_of(
        system, [1, 1, 1, 1, 0], up=rng.integers(6, 15, 5), down=rng.integers(5, 12, 5), start=300.0
    )
    return system, wind, scheduled(system, wind, fleet, 4)


def test_the_schedule_keeps_minimum_times_and_outputs_across_days(cycling):
    system, _, schedule = cycling
    assert list(schedule.horizon_hours) == [36, 36, 36, 24]
    assert schedule.starts.sum() >= 6 and schedule.gap.max() <= 0.005
    for g in range(4):
        on, output_mw = schedule.on[:, g], schedule.output_mw[:, g]
        for is_on, hours in [(k, len(list(run))) for k, run in groupby(on)][1:-1]:
            assert hours >= (schedule.fleet.up_hours if is_on else schedule.fleet.down_hours)[g]
        assert (output_mw[~on] == 0).all()
        assert (
            system.units.min_mw[g] - 1e-6
            <= output_mw[on].min()
            <= output_mw.max()
            <= system.units.max_mw[g] + 1e-6
        )


def test_the_dispatch_follows_starts_and_stops_within_the_ramp_limits(cycling):
    system, wind, schedule = cycling
    window = schedule.applied_to(sd.make_window(system, wind, START, 4))
    strategy, seen = recording(build_strategy("perfect", Setup(window, sd.Costs())))
    run = simulate(window, MODEL, strategy)
    output_mw = np.array([asked.previous_mw for asked in seen[1:]])[:, :4]
    on = schedule.on.repeat(12, axis=0)[:, :4]
    assert (np.abs(np.diff(output_mw, axis=0)) <= window.ramp_mw[:4] + 1e-6).all()
    assert (output_mw >= on[:-1] * system.units.min_mw[:4] - 1e-6).all()
    near = np.any(
        [np.roll(on, k, axis=0) for k in range(-6, 7)], axis=0
    )  # 6 ramps reach the minimum
    assert output_mw[~near[:-1]].max() == pytest.approx(0, abs=1e-6)
    assert run.unserved_mw.sum() == pytest.approx(0, abs=1e-6)


def test_the_node_limit_is_named_when_it_is_reached(monkeypatch, caplog):
    rng, model = np.random.default_rng(0), pyo.ConcreteModel()
    model.slow = pyo.RangeSet(0, 29)
    model.on = pyo.Var(model.slow, within=pyo.Binary)
    model.short = pyo.Var(range(4), within=pyo.NonNegativeReals)
    model.rows = pyo.ConstraintList()
    for i, sizes in enumerate(rng.integers(100, size=(4, 30)).tolist()):
        covered = sum(size * model.on[g] for g, size in enumerate(sizes))
        model.rows.add(covered + model.short[i] == sum(sizes) // 2)
    model.cost = pyo.Objective(expr=sum(model.short.values()))
    monkeypatch.setitem(solving.OPTIONS, "mip_max_nodes", 2)
    assert solving.solve(model, "a day") > 0.005
    assert "stopped at the limit of 2 branch-and-bound nodes" in caplog.text
    model.short.fix(0)
    with pytest.raises(sd.StudyError, match=r"limit of 2 .* before it found a schedule"):
        solving.solve(model, "a day")


def test_given_the_schedule_no_decision_sees_later_wind(cycling):
    system, wind, schedule = cycling
    other_mw, cut, costs = wind.output.values_mw.copy(), 500, sd.Costs(reserve=5)
    other_mw[cut:] = 100 - other_mw[cut:]

    def decisions(wind):
        window = schedule.applied_to(sd.make_window(system, wind, START, 4))
        run = simulate(window, MODEL, build_strategy("tail", Setup(window, costs, 5)), costs)
        return np.column_stack([run.dispatch_mw, run.reserve_mw, run.first_stage_cost])

    real, changed = (
        decisions(wind),
        decisions(replace(wind, output=replace(wind.output, values_mw=other_mw))),
    )
    np.testing.assert_allclose(real[: cut + 1], changed[: cut + 1], rtol=1e-12)
    assert abs(real[cut + 1, 0] - changed[cut + 1, 0]) > 1


def test_rts_gmlcs_curves_and_starts_equal_those_of_its_matpower_copy(rts):
    fleet = open_system(None).fleet(rts[0].units, False)
    assert (fleet.is_slow.sum(), fleet.is_slow[2], fleet.up_hours[2]) == (34, True, 8)
    assert fleet.start_cost[2] == pytest.approx(11172.0143)
    dollars = np.interp([30, 45.33333, 60.66667, 76], fleet.curve_mw[2], fleet.curve_per_hour[2])
    assert dollars == pytest.approx([841.57942, 1059.17805, 1319.40176, 1596.51343])


def test_a_system_without_the_columns_is_told_which(tmp_path):
    source = open_system(write_system(tmp_path)[0])
    with pytest.raises(
        sd.StudyError, match=r"gen.csv: .*'Min Up Time Hr', 'Min Down Time Hr', 'Start Heat"
    ):
        source.fleet(source.system(60, False, False).units, False)


@pytest.mark.long
def test_a_study_shares_one_schedule_and_says_what_it_saw(tmp_path):
    settings = {
        "commitment": "day-ahead",
        "costs": {"reserve": 3},
        "network": "dc",
        "load": {"scale": 0.9},
        "strategies": ["bq"],
    }
    project = Project(
        tmp_path, SMALL | settings | {"variants": {"dear": {"costs": {"reserve": 9}}}}
    )
    with_commitment_columns(tmp_path / "grid")
    (tmp_path / "grid/ahead.csv").write_text(series_csv({"A": [50] * 240, "B": [150] * 240}))
    with (tmp_path / "grid/SourceData/timeseries_pointers.csv").open("a") as pointers:
        pointers.writelines(f"DAY_AHEAD,Area,{area},MW Load,1,../ahead.csv\n" for area in "AB")
    run_here(project)
    assert len(list(tmp_path.glob("resources/**/schedules/*"))) == 1
    day, hours = project.table("commitment").iloc[0], project.table("schedule")
    assert (day.load_seen, day.wind_seen) == ("day-ahead series", "hourly means")
    np.testing.assert_allclose(hours.groupby("time").output_mw.sum(), 180, atol=1e-3)
    runs = project.table("runs")
    np.testing.assert_allclose(runs.reserve_cost, 3 * runs.reserve_mwh, atol=1e-4)
    assert runs.no_load_cost.nunique() == 1 and runs.no_load_cost[0] > 0
    intervals = pd.read_csv(
        tmp_path / "results/default/runs/2020-07-02/fixed-bq-3/intervals.csv.gz"
    )
    assert intervals.deployed_mw.sum() == pytest.approx(
        runs.deployed_mwh[runs.strategy == "bq"].item()
    )
    assert "hourly means of the real series" in (
        tmp_path / "results/default/report.html"
    ).read_text("utf-8")
