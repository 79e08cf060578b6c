"""Studies on metered wind and load, in the library and in the workflow."""

import numpy as np
import pandas as pd
import pytest
import yaml

import scenario_dispatch as sd
from scenario_dispatch.error_models.sample import month_sample
from scenario_dispatch.workflow.settings.plan import plan_studies
from support.meter_files import csv, frame, read
from support.plans import prints, run_here, to_run, windows
from support.system_files import edit, write_system
from support.systems import simulate
from support.workflow import ROOT, SMALL, Project

ROWS = frame("2021-01-01", 24, 60)
WIND = {"source": "metered", "path": "wind.csv", "column": "wind", "capacity_mw": 2000}
METERED = SMALL | {"wind": WIND, "load": {"path": "load.csv", "column": 3}, "weeks": ["2021-01-22"]}


@pytest.fixture
def system(tmp_path):
    return sd.read_system(write_system(tmp_path)[0], interval_minutes=60, network="dc")


def test_one_series_is_shared_by_capacity_and_has_one_dimension(system):
    wind = sd.make_wind(system, ROWS.wind, capacity_mw=2000)
    window = sd.make_window(sd.with_load(system, ROWS.load), wind, "2021-01-22", 1)
    day = ROWS.loc["2021-01-22"]
    np.testing.assert_allclose(window.wind_mw, np.outer(day.wind / 2000, [64, 40]))
    np.testing.assert_allclose(window.load_mw, np.outer(day.load, [0, 0.25, 0.75]))
    for fit, options in ((sd.fit_fixed, {}), (sd.fit_conditional, {"days": 1, "history_days": 20})):
        errors = fit(wind, "2021-01-22", per_plant=True, **options).at(0)
        draws = errors.sample(5, np.random.default_rng(0))
        assert errors.dimension == 1
        np.testing.assert_allclose(draws[:, 0] / draws[:, 1], 64 / 40)
        assert errors.total_scale_mw == pytest.approx(
            fit(wind, "2021-01-22", **options).at(0).total_scale_mw
        )


def test_a_frame_gives_each_plant_its_column_and_a_zone_becomes_standard_time(system):
    columns = pd.DataFrame(
        {"wind1": frame(seed=1, minutes=60).wind / 50, "wind0": frame(minutes=60).wind / 40}
    )
    summer = columns.shift(180, "D")
    wind = sd.make_wind(system, summer.tz_localize("Etc/GMT-1").tz_convert("Europe/Berlin"))
    assert wind.output.first_day == summer.index[0]
    np.testing.assert_allclose(wind.output.values_mw, columns[["wind0", "wind1"]])


def test_a_year_is_matched_to_the_systems_load_by_calendar_day(rts):
    rows = frame("2021-02-27", 4, 5)
    wind = sd.make_wind(rts[0], rows.wind, year=2021)
    window = sd.make_window(rts[0], wind, "2020-02-28", 3)
    days = [rows.wind[day] for day in ("2021-02-28", "2021-02-28", "2021-03-01")]
    np.testing.assert_allclose(window.wind_mw[:, 0], np.concatenate(days))
    assert len(month_sample(wind, "2020-02").day_mw) == 2 * 288 - 1
    with pytest.raises(sd.StudyError, match="year: is 2013, but output_mw runs from 2021-02-27"):
        sd.make_wind(rts[0], rows.wind, year=2013)


@pytest.mark.parametrize(("factor", "cause"), [(1000, "far above"), (1 / 2000, "far below")])
def test_wind_in_another_unit_is_refused(system, factor, cause):
    with pytest.raises(sd.StudyError, match=rf"row {ROWS.wind.argmax()}: .*{cause}.*capacity_mw"):
        sd.make_wind(system, ROWS.wind * factor, capacity_mw=2000)


def test_a_held_gap_trains_no_model_and_costs_no_strategy_anything(system):
    output = ROWS.wind.copy()
    output["2021-01-22 05:00"] = np.nan
    output["2021-01-22 06:00":] *= 0.3
    wind, loaded = sd.make_wind(system, output, capacity_mw=2000), sd.with_load(system, ROWS.load)
    assert len(month_sample(wind, "2021-01").day_mw) == len(ROWS) - 1 - 2
    window, model = (
        sd.make_window(loaded, wind, "2021-01-22", 2),
        sd.fit_fixed(wind, "2021-01", per_plant=True),
    )
    for error_mw in (-9, 9):
        run = simulate(window, model, lambda i, rng, e=error_mw: sd.Scenarios([[e, e]], [1]))
        wasted_mw = run.unserved_mw + run.spill_mw
        assert wasted_mw[5:7] == pytest.approx([0, 0], abs=1e-6)
        assert wasted_mw[[4, 7]].min() > 0.1


@pytest.mark.long
def test_a_study_runs_on_it_and_a_changed_file_reruns_what_reads_it(tmp_path, monkeypatch):
    settings = METERED | {
        "system": {"path": "grid", "renewable_series": True},
        "error_models": ["fixed", "conditional"],
        "conditional": {"history_days": 20},
        "strategies": ["tail"],
        "baselines": ["reserve"],
        "days": 2,
    }
    project = Project(tmp_path, settings, days=24, first_day="2020-01-01")
    holed = ROWS.drop(pd.to_datetime(["2021-01-05 03:00", "2021-01-22 07:00"]))
    for name in ("wind.csv", "load.csv"):
        (tmp_path / name).write_text(csv(holed))
    run_here(project)
    series, days = project.table("series"), holed.resample("h").ffill()["2021-01-22":"2021-01-23"]
    np.testing.assert_allclose(series[["wind_mw", "load_mw"]], days * [104 / 2000, 1])
    held = project.table("data_quality").query("kind == 'gap held'")
    assert held[["series", "used_in", "start"]].values.tolist() == [
        ["wind", "fit", "2021-01-05 03:00"],
        ["wind", "window", "2021-01-22 07:00"],
        ["load", "window", "2021-01-22 07:00"],
    ]
    page = (tmp_path / "results/default/report.html").read_text(encoding="utf-8")
    assert "The wind is metered, from wind.csv" in page and "Wind, gaps of up to an hour" in page

    monkeypatch.chdir(tmp_path)
    before = prints(settings)
    edit(tmp_path / "load.csv", ",230.0\n", ",231.0\n")
    assert {"read_system", "read_wind"} & to_run(before, settings) == {"read_system"}
    edit(tmp_path / "wind.csv", ",230.0\n", ",231.0\n")
    assert {"read_wind", "fit_fixed", "fit_conditional"} <= to_run(before, settings)


def test_each_plant_must_be_given_a_column(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_system("grid")
    for name in ("wind.csv", "load.csv"):
        (tmp_path / name).write_text(csv(ROWS.assign(wind=ROWS.wind / 40, load=ROWS.load / 8)))
    wind = WIND | {"capacity_mw": None, "column": {"wind1": "load", "wind0": 2}}
    study = plan_studies(METERED | {"wind": wind})["default"]
    np.testing.assert_allclose(study.sources.wind.read().output.values_mw, ROWS / [40, 8])
    with pytest.raises(sd.StudyError, match=r"wind.column: gives no column for wind1"):
        plan_studies(METERED | {"wind": wind | {"column": {"wind0": 2}}})


# Blank values, mean and peak of the wind, mean load, and the sd and correlation of wind steps.
REFERENCES = {
    "2012": (11, 1175.2, 4365, 6257.3, 40.3, 0.40),
    "2013": (38, 1260.9, 4512, 6280.9, 34.0, 0.50),
    "2023": (17, 1567.4, 4629, 4527.0, 60.4, 0.41),
}
BPA = {"zone": "America/Los_Angeles", "minutes": 5, "capacity": None}
EIRGRID = {"zone": "Europe/Dublin", "offset": 0, "minutes": 15}


@pytest.mark.parametrize("year", REFERENCES)
def test_real_files_meet_their_reference_figures(metered, year):
    if year == "2023":
        pairs = (("wind", 6000), ("demand", None))
        both = [read(metered / f"eirgrid/*{n}*", None, capacity=mw, **EIRGRID) for n, mw in pairs]
    else:
        both = [read(metered / f"bpa/*{year}*", column, **BPA) for column in ("SCADA 79687", 4)]
    rows = both[0][0].overlap(f"{year}-01-01", 365 + (year == "2012"))
    wind, load = (pd.Series(series.values_mw[rows, 0]).mask(held[rows]) for series, held in both)
    steps = wind.diff()
    found = (wind.isna().sum(), wind.mean(), wind.max(), load.mean(), steps.std())
    assert found == pytest.approx(REFERENCES[year][:5], abs=0.051)
    assert steps.autocorr() == pytest.approx(REFERENCES[year][5], abs=0.005)


def test_the_damaged_file_is_refused(metered):
    with pytest.raises(sd.StudyError, match=r"2015_1.csv, row 2: .*probably swapped"):
        read(metered / "bpa-damaged", 3, **BPA)


@pytest.mark.long
def test_the_shipped_study_is_right_on_the_days_of_both_clock_changes(metered, tmp_path):
    settings = yaml.safe_load((ROOT / "config/metered.yaml").read_text())
    days = {"weeks": ["2013-03-10", "2013-11-03"], "days": 1, "figures": {}, "variants": {}}
    project = Project(tmp_path, settings | days)
    (tmp_path / "data").symlink_to(metered)
    run_here(project, "describe_inputs")
    # The files have a row for every five minutes, so a row's place gives its standard time.
    files = sorted(metered.glob("bpa/*2013*"))
    raw = pd.concat(pd.read_csv(file, skiprows=18).dropna(how="all") for file in files)
    raw.index = pd.date_range("2013-01-01", "2013-12-31 23:55", freq="5min")
    series = project.table("series", "metered")
    expected = raw.loc[pd.to_datetime(series.time)].iloc[:, 2:4] * [2507.9 / 4600, 0.8]
    np.testing.assert_allclose(series[["wind_mw", "load_mw"]], expected)


def test_a_quarter_hourly_study_runs_on_the_irish_files(metered):
    wind = {"path": f"{metered}/eirgrid/*wind*", "column": None, "capacity_mw": 5900}
    settings = METERED | {
        "system": {"utc_offset": 0},
        "wind": WIND | wind | {"time_zone": "Europe/Dublin"},
        "load": {"path": f"{metered}/eirgrid/*demand*"},
        "weeks": ["2023-03-26", "2023-10-29"],
        "days": 2,
        "interval_minutes": 15,
        "strategies": ["tail"],
    }
    _, (spring, autumn) = windows(settings)
    # The files' 02:00 is 01:00 in standard time in March, and 02:00 in October.
    assert (spring.total_load_mw[4], autumn.total_load_mw[8]) == pytest.approx((3763, 3443))
    model = sd.fit_fixed(spring.wind, "2023-03")
    best, tail = (sd.simulate(spring, model, sd.make_strategy(s, 3)) for s in ("perfect", "tail"))
    assert best.total_cost < tail.total_cost
