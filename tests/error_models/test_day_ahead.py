"""The system's own day-ahead series is priced like the same numbers in a file."""

import numpy as np
import pandas as pd
import pytest

import scenario_dispatch as sd
from scenario_dispatch.readers.rts_gmlc.layout import Layout
from scenario_dispatch.workflow.settings.plan import plan_studies
from support.forecast_files import WINDOW
from support.matpower_cases import DATA
from support.plans import graph_of, job_of, jobs_up_to
from support.system_files import write_system
from support.workflow import SMALL

DATES = ["Year", "Month", "Day"]


def day_ahead_mw(*names):
    """The total of RTS-GMLC's files, read with pandas."""
    total_mw = 0
    for name in names:
        (path,) = Layout(None).folder.parent.rglob(f"DAY_AHEAD_{name}.csv")
        table = pd.read_csv(path)
        time = pd.to_datetime(table[DATES]) + pd.to_timedelta(table.Period - 1, "h")
        total_mw += table.drop(columns=[*DATES, "Period"]).sum(axis=1).set_axis(time)
    return total_mw


@pytest.mark.parametrize(
    ("quantity", "files", "scale"),
    [("wind", ["wind"], 1.5), ("load", ["regional_Load"], 1), ("solar", ["pv", "rtpv"], 1)],
)
def test_it_gives_what_its_series_gives_as_a_point_forecast(rts, quantity, files, scale):
    solar = sd.read_solar() if quantity == "solar" else None
    window = sd.make_window(
        rts[0],
        rts[1].scaled(scale),
        "2020-07-08",
        1,
        lead_intervals=12,
        uncertain=[quantity],
        solar=solar,
    )
    file = {"data": day_ahead_mw(*files)["2020-06":"2020-07"], "known_hours_ahead": 6}
    forecasts = {"day-ahead": "day-ahead", "file": file}
    first, second = sd.compare(window, forecasts, progress=False).itertuples()
    assert (first.regret, first.crps_mw) == pytest.approx((second.regret, second.crps_mw))


def test_it_follows_the_wind_to_the_dates_of_metered_load(tmp_path, monkeypatch, rts, caplog):
    monkeypatch.chdir(tmp_path)
    times = pd.date_range("2013-06-01", "2013-07-31", freq="5min")
    pd.Series(5000 + 500 * np.sin(np.arange(len(times)) / 46), times).to_csv("load.csv")
    settings = {
        "load": {"path": "load.csv"},
        "weeks": ["2013-07-08"],
        "error_models": ["day-ahead"],
    }
    sources = plan_studies(settings)["default"].sources
    system, wind = sources.system.system(5, False, False), sources.wind.read()
    moved = sd.make_error_model(sd.make_window(system, wind, "2013-07-08", 1), "day-ahead")
    own = sd.make_error_model(sd.make_window(*rts, "2020-07-08", 1), "day-ahead")
    np.testing.assert_array_equal(moved.total.values_mw, own.total.values_mw)

    both = sd.make_window(system, wind, "2013-07-08", 1, uncertain=["wind", "load"])
    sd.make_error_model(both, "day-ahead")
    assert "no day-ahead series for this load, which therefore keeps persistence" in caplog.text


def test_a_series_without_one_is_refused_before_any_job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_system(tmp_path / "grid")
    added = {"wind": {"plants": {"more": {"bus": 101, "capacity_mw": 50}}}}
    for settings in (SMALL, added):
        with pytest.raises(sd.StudyError, match="`day-ahead` needs the system's own wind"):
            plan_studies(settings | {"error_models": ["day-ahead"]})
    with pytest.raises(sd.StudyError, match="`day-ahead` needs the system's own wind"):
        sd.make_error_model(WINDOW, "day-ahead")


@pytest.mark.parametrize("quantity", ["wind", "load"])
def test_a_matpower_case_does_not_take_rts_gmlcs_forecast_for_its_own(quantity):
    case = DATA / "case_ACTIVSg200.m"
    data = sd.read_system(case), sd.read_wind(case)
    window = sd.make_window(*data, "2020-07-08", 1, uncertain=[quantity])
    with pytest.raises(sd.StudyError, match="MATPOWER cases and PyPSA networks have none"):
        sd.make_error_model(window, "day-ahead")


def raw_files_of_forecasts(settings):
    graph, study = graph_of(settings)
    jobs = jobs_up_to(graph, job_of(graph, "summarise", study))
    return {
        path.name for job in jobs if job.step.name == "forecast" for path in graph.raw_files(job)
    }


def test_its_job_follows_its_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "DAY_AHEAD_wind.csv" in raw_files_of_forecasts({"error_models": ["day-ahead"]})
