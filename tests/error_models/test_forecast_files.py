"""Files of forecasts are read at the right times, and their faults reach the user."""

import html
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import scenario_dispatch as sd
from scenario_dispatch.workflow.check import check
from scenario_dispatch.workflow.settings.validation import parse_config
from support.forecast_files import HOURS, SYSTEM, WIND_MW, WINDOW, from_frame
from support.references import regret
from support.system_files import write_system
from support.systems import wind_of
from support.workflow import SMALL, Project

BAND = {"quantiles": {"0.1": "low", "0.5": "middle", "0.9": "high"}}
TRUE = pd.DataFrame({"low": WIND_MW, "middle": WIND_MW, "high": WIND_MW}, HOURS)


def median_mw(model):
    return model.total.quantile(0.5) + WINDOW.forecast_mw[:, 0]


def test_a_forecast_is_read_at_its_valid_time_and_not_at_its_issue(tmp_path, caplog):
    table = TRUE.rename_axis("valid_time").reset_index().set_axis(HOURS - pd.Timedelta(hours=1))
    model = from_frame(tmp_path, table, index_label="issue_time", **BAND)
    assert regret(WINDOW, model, "tail") == pytest.approx(0, abs=0.01)
    assert not caplog.messages
    with pytest.raises(sd.StudyError, match=r"Set `mine.time` to .* and `mine.issued` to the"):
        from_frame(tmp_path, table, index_label="t0", **BAND)
    model = from_frame(tmp_path, table, index_label="t0", issued="t0", **BAND)
    np.testing.assert_allclose(median_mw(model), WIND_MW[240:264])


def test_a_file_whose_only_time_is_its_issue_is_refused(tmp_path):
    with pytest.raises(sd.StudyError, match="no column says which time it is for"):
        from_frame(tmp_path, TRUE, index_label="issued", **BAND)


@pytest.mark.parametrize("key", ["time", "issued"])
def test_a_column_setting_must_be_a_heading_or_a_position(key):
    model = {"path": "f.csv", "point": "a", key: 0}
    with pytest.raises(sd.StudyError, match=rf"^own_error_models.f.{key}: must be a heading"):
        parse_config({"own_error_models": {"f": model}})


@pytest.mark.parametrize("utc_offset", [-8, 1, 0])
def test_each_value_holds_from_its_own_timestamp(tmp_path, utc_offset):
    table = TRUE[::6].tz_localize("UTC")
    wind_mw = np.roll(WIND_MW[::6].repeat(6), utc_offset)
    window = sd.make_window(SYSTEM, wind_of(wind_mw, [500]), "2020-07-11", 1)
    model = from_frame(tmp_path, table, window, utc_offset=utc_offset, **BAND)
    found_mw = model.total.quantile(0.5) + window.forecast_mw[:, 0]
    np.testing.assert_allclose(found_mw, wind_mw[240:264], atol=1e-9)


def test_a_missing_step_of_a_coarse_forecast_is_not_covered_by_the_one_before(tmp_path):
    with pytest.raises(sd.StudyError, match="no forecast for 2020-07-11 06:00"):
        from_frame(tmp_path, TRUE[::6].drop(HOURS[246]), **BAND)


@pytest.mark.parametrize(
    ("column", "value"), [("middle", 99999), ("middle", -200), ("low", -999), ("high", 999.9)]
)
def test_a_marker_in_a_forecast_refuses_the_window(tmp_path, column, value):
    table = TRUE.copy()
    table.loc[HOURS[250], column] = value
    with pytest.raises(sd.StudyError, match=f"forecast.csv, row 252: {value} is far"):
        from_frame(tmp_path, table, **BAND)


def test_outer_quantiles_may_reach_beyond_the_plants_limits(tmp_path, caplog):
    model = from_frame(tmp_path, TRUE + np.array([-300, 0, 300]), **BAND)
    assert "is far" not in caplog.text
    np.testing.assert_allclose(median_mw(model), WIND_MW[240:264])


OWN = {"mine": {"path": "f.csv", "quantiles": {0.1: "low", 0.9: "high"}}}
SETTINGS = SMALL | {"error_models": ["mine"], "own_error_models": OWN, "strategies": ["tail"]}


def write_study(folder):
    """Returns a true forecast of its wind."""
    wind_mw = sum(write_system(folder / "grid")[1]["WIND"].values())
    return pd.DataFrame({"low": wind_mw, "high": wind_mw}, HOURS[:240])


@pytest.fixture
def checked(tmp_path, monkeypatch):
    """Runs `--check` with further settings."""
    monkeypatch.chdir(tmp_path)

    def run(**settings):
        Path("x.yaml").write_text(yaml.safe_dump(SETTINGS | settings))
        check(["--configfile", "x.yaml"])

    return run


def test_check_refuses_a_file_that_is_too_short_for_any_window(tmp_path, checked, capsys):
    write_study(tmp_path)[:60].to_csv("f.csv")
    checked()
    assert "each forecast gives a result" in capsys.readouterr().out
    with pytest.raises(sd.StudyError, match=r"f.csv has no forecast for 2020-07-03 12:00"):
        checked(weeks=["2020-07-02", "2020-07-03"])
    with pytest.raises(sd.StudyError, match=r"^variants.later.own_error_models.mine: f.csv has no"):
        checked(variants={"later": {"weeks": ["2020-07-05"]}})


@pytest.mark.parametrize(
    ("kind", "code"),
    [
        ("error_models", "def fit(history):\n  1 / 0"),
        ("error_models", "def fit(history):\n  return lambda past, time: 1 / 0"),
        ("strategies", "def make(scenarios):\n  return lambda interval, rng: 1 / 0"),
    ],
)
def test_check_tries_the_users_code(tmp_path, checked, kind, code):
    write_study(tmp_path)
    Path("mine.py").write_text(code)
    settings = {
        "error_models": ["fixed"],
        kind: ["mine"],
        f"own_{kind}": {"mine": {"file": "mine.py"}},
    }
    with pytest.raises(sd.StudyError, match=r"mine.py, line 2: ZeroDivisionError"):
        checked(**settings)


def test_the_refusal_of_a_forecasts_clock_names_what_it_inherited(tmp_path, checked):
    forecast = write_study(tmp_path)
    forecast.to_csv("f.csv")
    forecast.low.shift(1, "h").to_csv("wind.csv")
    wind = {"source": "metered", "path": "wind.csv", "year": 2020, "timestamps": "end"}
    checked(wind=wind, own_error_models={"mine": OWN["mine"] | {"timestamps": "start"}})
    with pytest.raises(sd.StudyError, match=r"1 h later.*end of the interval \[wind.timestamps"):
        checked(wind=wind)


@pytest.mark.long
def test_warnings_reach_the_table_the_report_and_a_repeated_run(tmp_path):
    project = Project(tmp_path, SETTINGS | {"weeks": ["2020-07-02", "2020-07-03", "2020-07-04"]})
    forecast = write_study(tmp_path) + np.array([-1, 1])
    forecast.iloc[::8, 0] += 3
    forecast.to_csv(tmp_path / "f.csv")
    first, again = project.run(), project.run()
    assert "Nothing to be done" in again
    page = html.unescape((tmp_path / "results/default/report.html").read_text("utf-8"))
    crossing = project.table("warnings").query("about == 'forecast'").warning.item()
    assert "quantiles cross" in crossing and "3 warnings like this" in crossing
    assert "quantiles cross" in " ".join(first.split())
    for text in (again, page):
        assert " ".join(text.split()).count("quantiles cross") == 1
