"""Whole studies with a commitment: a shared schedule, and each cell's own."""

import html

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from support.plans import planned, prints, run_here, to_run
from support.system_files import edit, with_commitment_columns, with_day_ahead_load, write_system
from support.workflow import COMMAND, SMALL, Project

SHARED = SMALL | {"commitment": "day-ahead", "weeks": ["2020-07-09"], "strategies": ["bq"]}
PRICED = SMALL | {
    "decision": "commitment",
    "balancing": {"fast_units": None},
    "weeks": ["2020-07-08"],
    "days": 2,
    "strategies": ["tail"],
    "error_models": ["fixed", "empirical"],
    "baselines": ["perfect", "point"],
}
POINTERS = "grid/SourceData/timeseries_pointers.csv"


@pytest.fixture
def grid(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_system(tmp_path / "grid")
    with_commitment_columns(tmp_path / "grid")
    return tmp_path


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"lead_intervals": 2}, "lead_intervals: with `decision: commitment`"),
        ({"baselines": ["dense"]}, "dense.scenarios: with .* Take `dense` out of `baselines`"),
        ({"baselines": ["reserve"]}, "baselines: with .* `reserve` has no meaning"),
        ({"baselines": ["margin"]}, "margin.quantile: with"),
        ({"strategies": ["bq"], "bq": {"normalise": False}}, "bq.normalise: with"),
        ({"trace": ["2020-07-08 13:00"]}, "trace: with"),
        ({"interval_minutes": 120}, "interval_minutes: must divide an hour"),
        ({"error_models": ["day-ahead"]}, "`day-ahead` needs the system's own wind"),
        (SHARED | {"decision": "dispatch"}, "day_ahead.forecast: the system has no day-ahead ser"),
        ({"day_ahead": {"forecast": "mine"}}, "day_ahead.forecast: must be among perfect, fixed"),
    ],
)
def test_a_combination_without_meaning_is_refused_before_any_job(grid, changes, said):
    with pytest.raises(sd.StudyError, match=said):
        planned(PRICED | changes)


def test_a_variant_without_its_bases_commitment_can_be_run_alone(grid, caplog):
    variants = {"plain": {"decision": "dispatch"}}
    base = planned(PRICED | {"day_ahead": {"gap": 0.01}, "variants": variants})["default"]
    assert "day_ahead: is set, but" not in caplog.text
    (alone,) = planned(base.variants["plain"].plain).values()
    assert not alone.config.is_committed
    assert "day_ahead: is set, but" in caplog.text


def test_a_day_ahead_series_that_is_the_real_one_counts_only_if_the_system_names_both(grid):
    rows = "".join(
        f"DAY_AHEAD,Generator,wind{i},PMax MW,99,../timeseries_data_files/wind.csv\n"
        for i in (0, 1)
    )
    (grid / POINTERS).write_text((grid / POINTERS).read_text() + rows)
    assert planned(SHARED)["default"].commitment.uses_own_series
    edit(grid / POINTERS, "REAL_TIME,Generator,wind0", "#REAL_TIME,Generator,wind0")
    with pytest.raises(sd.StudyError, match="would know the future"):
        planned(SHARED)


def test_only_the_schedules_that_a_change_touches_are_made_again(grid):
    before = prints(PRICED)
    assert not {"commit", "forecast_ahead"} & to_run(before, PRICED | {"solver": "highs"})
    assert "commit" in to_run(before, PRICED | {"day_ahead": {"gap": 0.01}})
    assert "forecast_ahead" not in to_run(before, PRICED | {"costs": {"spill": 3}})
    # The schedule that a point makes for itself is the one that it makes for all cells.
    shared = {"decision": "dispatch", "commitment": "day-ahead", "lead_intervals": 3}
    shared |= {"day_ahead": {"forecast": "empirical"}, "costs": {"reserve": 2}}
    assert "commit" not in to_run(before, PRICED | shared)


@pytest.mark.long
def test_a_study_shares_one_schedule_and_says_what_it_saw(tmp_path):
    settings = {
        "costs": {"reserve": 3},
        "network": "dc",
        "load": {"scale": 0.9},
        "uncertain": ["load"],
        "variants": {"dear": {"costs": {"reserve": 9}}},
    }
    project = Project(tmp_path, SHARED | settings)
    with_commitment_columns(tmp_path / "grid")
    with_day_ahead_load(tmp_path / "grid")
    run_here(project)
    assert len(list(tmp_path.glob("resources/**/schedules/*"))) == 1
    day, hours = project.table("commitment").iloc[0], project.table("schedule")
    assert (day.load_seen, day.wind_seen) == ("day-ahead series", "hourly means")
    np.testing.assert_allclose(hours.groupby("time").output_mw.sum(), 180, atol=1e-2)
    runs = project.table("runs")
    np.testing.assert_allclose(runs.reserve_cost, 3 * runs.reserve_mwh, atol=1e-4)
    assert runs.no_load_cost.nunique() == 1 and runs.no_load_cost[0] > 0
    assert "mip_gap_dollars" not in runs
    page = (tmp_path / "results/default/report.html").read_text("utf-8")
    assert "for the wind hourly means of the real series" in page


@pytest.mark.long
def test_a_study_prices_each_forecast_as_compare_does(tmp_path):
    name = "=<b>$a,1"  # a user's text
    battery = {"batteries": {"b": {"bus": 3, "power_mw": 15, "energy_mwh": 40}}}
    shared = {"decision": "dispatch", "commitment": "day-ahead", "strategies": ["tail"]}
    settings = {
        "network": "dc",
        "uncertain": ["wind", "load"],
        "interval_minutes": 30,
        "balancing": battery | {"fast_units": True},
        "error_models": ["empirical", "mine"],
        "own_error_models": {"mine": {"path": "mine.csv", "point": "mw", "known_hours_ahead": 40}},
        "strategies": ["mc", "recent"],
        "own_strategies": {"recent": {"file": "config/recent.py"}},
        "scenarios": [2, 3],
        "variants": {"shared": shared | {"day_ahead": {"forecast": "mine"}}},
    }
    project = Project(tmp_path, PRICED | settings, COMMAND, minutes=30)
    with_commitment_columns(tmp_path / "grid")
    edit(tmp_path / "grid/SourceData/gen.csv", "coal,", f'"{name}",')
    system = sd.read_system(tmp_path / "grid", interval_minutes=30, network="dc")
    wind = sd.read_wind(tmp_path / "grid", interval_minutes=30)
    time = pd.date_range("2020-07-01", periods=480, freq="30min", name="time")
    mine = pd.Series(wind.output.values_mw.sum(axis=1) + 6 * np.sin(np.arange(480) / 9), time)
    mine.round(3).to_csv(tmp_path / "mine.csv", header=["mw"])

    assert "no strict" in project.run("--check")
    assert "at 12:00 on the day before" in " ".join(project.run().split())
    page = html.unescape((tmp_path / "results/default/report.html").read_text("utf-8"))
    assert page.index("worth a day ahead") < page.index("Regret against N")
    assert "More figures" not in page and "The paper's claims" not in page

    summary, split = project.table("summary"), project.table("regret_split")
    np.testing.assert_allclose(split.iloc[:, 4:].sum(axis=1), summary.regret, atol=0.05)
    days = project.table("cell_schedules")
    gaps = days.groupby(
        ["error_model", "strategy", "scenarios"], dropna=False
    ).mip_gap_dollars.sum()
    assert gaps["mine", "recent", 3] == pytest.approx(
        summary.set_index(["error_model", "strategy", "scenarios"]).mip_gap_dollars[
            "mine", "recent", 3
        ]
    )
    hours = pd.read_csv(tmp_path / "results/default/schedules/2020-07-08/mine-mc-2.csv.gz")
    assert set(hours.replication) == {0, 1} and f"'{name}" in set(hours.unit)

    window = sd.make_window(system, wind, "2020-07-08", 2, uncertain=("wind", "load"))
    forecasts = {"empirical": "empirical", "mine": {"data": mine.round(3), "known_hours_ahead": 40}}
    options = {"balancing": settings["balancing"], "replications": 2, "progress": False}
    for study, keys in (
        ("default", {"strategy": "mc", "decision": "commitment"}),
        ("default/variants/shared", {"commitment": "day-ahead", "day_ahead": {"forecast": "mine"}}),
    ):
        ours = sd.compare(window, forecasts, scenarios=3, **options, **keys).set_index(
            "error_model"
        )
        theirs = project.table("summary", study).set_index(["strategy", "scenarios", "error_model"])
        theirs = theirs.regret.sort_index()[keys.get("strategy", "tail"), 3]
        assert ours.regret.to_dict() == pytest.approx(theirs.to_dict())
