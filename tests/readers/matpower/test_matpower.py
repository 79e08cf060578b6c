import re
from dataclasses import replace

import numpy as np
import pypower.api
import pytest
from pypower.api import ppoption, rundcopf

import scenario_dispatch as sd
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.readers.matpower.source import MatpowerCase
from support.matpower_cases import DATA
from support.plans import run_here
from support.systems import START, series, simulate, wind_of
from support.workflow import Project

CASE = """\
function mpc = mine % it's made up; [
mpc.version = '2';
mpc.baseMVA = 300/3;
%{
mpc.bus = [9];
%}
mpc.bus = [
	1 3 -10 0 0 0 1 1 0 135/sqrt(3) 1 1.1 0.9;  % a negative load
	2 1  50 0 2 0 1 1 0 135 1 1.1 0.9
	7, 1, 60, 0, 0, 0, 1, 1, 0, ...
	135, 1, 1.1, 0.9;
	8 4  99 0 0 0 1 1 0 135 1 1.1 0.9;
];
mpc.gen = [
	1 0 0 Inf -Inf 1 100 1 200 20 0 0 0 0 0 0 0 30 0 0 0;
	2 0 0 0 0 1 100 1 100 -5 0 0 0 0 0 0 0 0 0 0 0;
	2 0 0 0 0 1 100 0 500 0 0 0 0 0 0 0 0 0 0 0 0;
	7 0 0 0 0 1 100 1 40 0 0 0 0 0 0 0 0 0 0 0 0;
	7 0 0 0 0 1 100 1 30 0 0 0 0 0 0 0 0 0 0 0 0;
	8 0 0 0 0 1 100 1 70 0 0 0 0 0 0 0 0 0 0 0 0;
];
mpc.branch = [
	1 2 0 0.1 0 0 0 0 0 0 1 -360 360;
	2 7 0 0.1 0 80 0 0 1.5 2 1 -30 30;
	1 7 0 0.1 0 80 0 0 0 0 0 -360 360;
	7 8 0 0.1 0 80 0 0 0 0 1 -360 360;
];
mpc.gencost = [
	2 0 0 3 0.01 10 400 0;
	1 0 0 2 0 100 50 1100;
	2 0 0 2 1 0 0 0; 2 0 0 2 0 0 0 0; 2 0 0 2 0 0 0 0; 2 0 0 2 1 0 0 0;
];
mpc.genfuel = {'coal'; 'ng'; 'ng'; 'wind'; 'solar'; 'ng'};
mpc.bus_name = {'50% }'; 'O''Hare'; 'c'; 'd'};
mpc.dcline = [1 7 1 0 0 0 0 1 1 5 25 0 0 0 0 0.5 0];
mpc.reserves.req = 20;
"""


def written(folder, text=CASE, **options):
    (folder / "mine.m").write_text(text, **options)
    return folder / "mine.m"


def dispatched(system):
    """A day of the case's own load, without wind."""
    wind = wind_of(np.zeros((24, len(system.plants.name))), system.plants.capacity_mw)
    model = ErrorModel(2.0, np.zeros((1, 1)), np.ones((1, 1, 1)))
    system = replace(system, load=series([system.buses.nominal_mw.sum()] * 24))
    window = sd.make_window(system, wind, START, 1, minimum_output=True)
    return simulate(window, model, lambda i, rng: sd.Scenarios([0], [1]), sd.Costs(1e5, 1e5))


@pytest.mark.parametrize("saved", [{}, {"encoding": "utf-16", "newline": "\r\n"}])
def test_a_case_is_read_as_matpower_means_it(tmp_path, caplog, saved):
    system = sd.read_system(written(tmp_path, **saved), network="dc", interval_minutes=60)
    units, lines = system.units, system.lines
    assert (list(system.buses.name), list(system.plants.name)) == (["1", "2", "7"], ["gen4"])
    assert list(units.cost_per_mwh) == pytest.approx([2 + 10 + 2, 2100 / 100])
    assert (list(units.min_mw), list(units.ramp_mw_per_minute)) == ([20, 0], [3, np.inf])
    assert (list(lines.rating_mw), list(lines.reactance)) == ([np.inf, 80], [0.1, 0.1 * 1.5])
    assert system.load.values_mw.max() == pytest.approx(100)
    assert list(system.inventory.taken_as[[2, 4]]) == [
        "left out: out of service",
        "left out: the case has no series for it",
    ]
    for warning in ("isolated", "PMIN is negative", "angle limits", "losses", "solar", "reserves"):
        assert warning in caplog.text
    run = dispatched(system)
    assert run.first_stage_cost[0] == pytest.approx(102 * 14)
    assert run.flow_mw[0] == pytest.approx([107, 55])  # the link carries its least, 5 MW


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mpc.reserves.req = 20", "mpc.bus(:, 3) = mpc.bus(:, 3) / 1e3", "line 36: has code"),
        ("mpc.reserves.req = 20", "mpc = scale_load(2, mpc)", "line 36: has code"),
        ("mpc.reserves.req = 20", "mpc.baseMVA = 10", "line 36: has code"),
        ("mpc.reserves.req = 20", "my_changes", "line 36: has code"),
        ("0.5 0];", "0.5 0] * 2;", "line 35: has code"),
        ("2 1  50", "2 1  5*x", r"line 9 \(row 2 of `bus`\): column 3 is '5.x', which is not"),
        ("2 1  50", "2 1", "line 9 .*other rows' 13 numbers"),
        ("8 4  99", "7 4  99", "line 12 .*duplicate"),
        ("2 7 0 0.1", "2 9 0 0.1", "line 24 .*not in `bus`"),
        ("2 7 0 0.1", "2 7 0 0", "line 24 .*BR_X is 0"),
        ("1 0 0 2 0 100 50", "1 0 0 2 60 100 50", "line 30 .*is not a valid cost"),
        ("mpc.gencost", "mpc.other", "has no `mpc.gencost`"),
    ],
)
def test_a_bad_case_is_refused_with_line_and_cause(tmp_path, old, new, message):
    with pytest.raises(sd.StudyError, match=f"mine.m.*{message}"):
        MatpowerCase(written(tmp_path, CASE.replace(old, new))).system(
            60, True, False, series([1] * 24)
        )


def tables(path):
    text = re.sub("%.*", "", path.read_text())
    found = (
        re.search(rf"mpc.{n} = \[(.*?)\];", text, re.DOTALL)[1] for n in ("bus", "gen", "branch")
    )
    return [np.loadtxt(rows.replace(";", "").strip().splitlines()) for rows in found]


# Congested; with taps; with taps, shunts and negative loads; with phase shifters;
# and the first again, with a phase shifter in its congested loop.
@pytest.mark.parametrize(
    ("name", "congested"),
    [
        ("case5", True),
        ("case118", False),
        ("case300", False),
        ("case89pegase", False),
        ("shifted", True),
    ],
)
def test_cost_and_flows_agree_with_pypower(tmp_path, name, congested):
    path = DATA / f"{name}.m"
    if name == "shifted":
        path = written(tmp_path, (DATA / "case5.m").read_text().replace("400\t0\t0", "400\t0\t2"))
        assert tables(path)[2][0, 9] == 2
    bus, gen, branch = tables(path)
    plants = {"idle": {"bus": int(bus[0, 0]), "capacity_mw": 1}}
    system = MatpowerCase(path, plants).system(60, True, False, series([1] * 24))
    # Equal costs would leave the flows open.
    cost = system.units.cost_per_mwh + np.random.default_rng(0).uniform(0, 1, len(gen))
    run = dispatched(replace(system, units=replace(system.units, cost_per_mwh=cost)))

    gen[:, 9] = gen[:, 9].clip(0)
    gencost = np.array([[2, 0, 0, 2, c, 0] for c in cost])
    case = {"version": "2", "baseMVA": 100.0, "bus": bus, "gen": gen, "branch": branch}
    theirs = rundcopf(case | {"gencost": gencost}, ppoption(VERBOSE=0, OUT_ALL=0))
    assert theirs["success"]
    assert run.first_stage_cost[0] == pytest.approx(theirs["f"], rel=1e-6)
    np.testing.assert_allclose(run.flow_mw[0], theirs["branch"][:, 13], atol=0.01)
    assert np.isclose(np.abs(run.flow_mw[0]), system.lines.rating_mw).any() == congested


@pytest.mark.parametrize("share", [0.5, 1.0])
@pytest.mark.parametrize("name", ["case24_ieee_rts", "case118"])
def test_segments_come_within_half_a_percent_of_pypowers_quadratic_optimum(name, share):
    case = getattr(pypower.api, name)()
    case["bus"][:, 2] *= share
    case["gencost"][:, 6] = 0  # the cost at zero output
    theirs = rundcopf(case, ppoption(VERBOSE=0, OUT_ALL=0))
    plants = {"idle": {"bus": 1, "capacity_mw": 1}}
    options = {"interval_minutes": 60, "network": "dc", "cost_curves": "segments"}
    system = sd.read_system(DATA / f"{name}.m", plants=plants, **options)
    buses = replace(system.buses, nominal_mw=share * system.buses.nominal_mw)
    run = dispatched(replace(system, buses=buses))
    assert theirs["success"] and 1 - 1e-6 <= run.total_cost / 24 / theirs["f"] <= 1.005


def test_its_copy_of_rts_gmlc_has_the_costs_of_the_original(rts):
    units = MatpowerCase(DATA / "case_RTS_GMLC.m")._generators.units()
    np.testing.assert_allclose(units.cost_per_mwh[:20], rts[0].units.cost_per_mwh[:20], rtol=1e-4)


@pytest.mark.long
def test_a_case_with_one_added_plant_runs_and_the_report_says_what_was_read(tmp_path):
    settings = {
        "system": {"path": str(DATA / "case118.m")},
        "wind": {"plants": {"farm": {"bus": 12, "capacity_mw": 300}}},
        "network": "dc",
    }
    short = {
        "days": 1,
        "interval_minutes": 60,
        "scenarios": [3],
        "strategies": ["bq"],
        "baselines": [],
        "balancing": {"fast_units": False},
    }
    project = Project(tmp_path, settings | short | {"figures": {"dpi": 50}})
    run_here(project)
    read = project.table("inputs").set_index("what")
    assert (read.mw["Peak load"], read.mw["wind.plants"]) == pytest.approx((4242, 300))
    assert (read["count"]["no type given"], read["count"]["Lines"]) == (54, 186)
    page = (tmp_path / "results/default/report.html").read_text(encoding="utf-8")
    assert "four capacity factors in turn" in page and "What was read" in page


def test_a_case_without_wind_says_how_to_add_some(tmp_path):
    with pytest.raises(sd.StudyError, match=r"mine.m: has no wind plant.*plants: "):
        sd.read_wind(written(tmp_path, CASE.replace("'wind'", "'coal'")))
