"""Whole studies of archives, as their users run them."""

import html
import re
import subprocess

import numpy as np
import pandas as pd
import pytest
import yaml

import scenario_dispatch as sd
from support.forecast_files import HOURS, archive
from support.plans import run_here
from support.workflow import COMMAND, ROOT, SMALL, Project
from test_docs import blocks

pytestmark = pytest.mark.long
STATSFORECAST = ROOT / ".venv/statsforecast/bin/python"


def page_of(folder, study="default"):
    """The report's text, without its tags and figures."""
    page = (folder / "results" / study / "report.html").read_text("utf-8")
    return " ".join(
        html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", "", page, flags=re.S)).split()
    )


def wind_of(project):
    wind = sd.read_wind(project.folder / "grid", interval_minutes=60)
    return pd.Series(wind.output.values_mw.sum(axis=1), HOURS[:240])


def test_layouts_of_one_archive_cost_the_same_and_the_report_answers_a_forecaster(tmp_path):
    models = {
        "valid": {"path": "valid.csv", "quantiles": "q*"},
        "horizon": {"path": "horizon.csv", "horizon": "horizon", "quantiles": "q*"},
        "007": {"path": "plain.csv", "members": "q*", "known_hours_ahead": 24},
    }
    settings = {"error_models": list(models), "own_error_models": models, "strategies": ["tail"]}
    project = Project(tmp_path, SMALL | settings | {"days": 7}, COMMAND)
    table = archive(wind=wind_of(project))
    table[["q10", "q50", "q90"]] = (table[["q10", "q50", "q90"]] - [100, 95, 90]).clip(0, 104)
    table.drop(columns="horizon").to_csv(tmp_path / "valid.csv", index=False)
    table.drop(columns="valid").to_csv(tmp_path / "horizon.csv", index=False)
    table[table.horizon <= 6].iloc[:, 2:].to_csv(tmp_path / "plain.csv", index=False)

    checked = project.run("--check")
    assert "most often 6 h apart" in checked and "from 1 h to 18 h" in checked
    assert "up to 14 intervals, which is 14 h" in checked
    status, refusal = project.attempt(variants={"day": {"lead_intervals": 24}})
    assert status and "allows `lead_intervals` up to 14" in refusal
    assert not (tmp_path / "results").exists()

    printed = project.run(variants={"half": {"lead_intervals": 12}})
    regret = project.table("leads").pivot(
        index="lead_intervals", columns="error_model", values="regret"
    )
    assert regret["valid"].equals(regret["horizon"]) and regret["valid"].is_monotonic_increasing
    assert regret["valid"].nunique() == 2
    assert "Of the 3 forecasts" in printed and "UserWarning" not in printed

    page = page_of(tmp_path)
    assert page.index("Of the 3 forecasts") < page.index("What each forecast is worth")
    assert "forecast 007 has no column of issue times. When it was issued: 24 h before" in page
    assert "forecast valid takes the newest issue" in page and "Regret against lead" in page
    for absent in ("Regret against N", "The paper's claims", "over seeds", "More figures"):
        assert absent not in page
    skill = (tmp_path / "results/default/variants/half/tables/skill.md").read_text()
    assert "at a lead of 12 h" in skill and all(f"\n| {model} |" in skill for model in models)
    for name in ("calibration", "pit"):
        text = (tmp_path / f"results/default/tables/{name}.csv").read_text()
        assert all(f"\n{model}," in text for model in models)


def test_the_output_of_statsforecast_is_priced_as_the_manual_says(tmp_path):
    if not STATSFORECAST.exists():
        pytest.skip("`make long-test` installs statsforecast")
    project = Project(tmp_path, SMALL | yaml.safe_load(blocks("forecast-files.md", "yaml")[-1]))
    wind_mw = wind_of(project)
    wind_mw.rename("y").rename_axis("ds").to_csv(tmp_path / "wind.csv")
    subprocess.run(
        [STATSFORECAST, "-c", blocks("forecast-files.md", "python")[0]], cwd=tmp_path, check=True
    )
    three = {"three": {"lead_intervals": 3}}
    run_here(project, "compare_forecasts", weeks=["2020-07-08"], days=2, variants=three)

    # The same forecasts, picked from the file by a Python model: those that saw what `past` holds.
    table = pd.read_csv(tmp_path / "cv.csv", parse_dates=["ds", "cutoff"]).set_index(
        ["cutoff", "ds"]
    )
    columns = ["AutoETS-lo-95", "AutoETS-lo-80", "AutoETS", "AutoETS-hi-80", "AutoETS-hi-95"]

    def fit(history):
        def forecast(past, time):
            values_mw = table.loc[(past.index[-1], time), columns].to_numpy(float)
            return sd.Quantiles([0.025, 0.1, 0.5, 0.9, 0.975], np.maximum(values_mw, 0))

        return forecast

    data = [read(tmp_path / "grid", interval_minutes=60) for read in (sd.read_system, sd.read_wind)]
    for study, lead in (("default", 1), ("default/variants/three", 3)):
        window = sd.make_window(*data, "2020-07-08", 2, lead_intervals=lead)
        expected = sd.compare(window, [fit], balancing=SMALL["balancing"]).regret.item()
        regret = project.table("skill", study).set_index("error_model").regret
        assert regret["ets"] == pytest.approx(expected, rel=1e-9)

    status, refusal = project.attempt(weeks=["2020-07-08"], lead_intervals=7)
    assert status and "up to 6" in refusal


def test_the_shipped_config_prices_elexons_archive(tmp_path, metered, caplog):
    (tmp_path / "data").symlink_to(metered)
    config = yaml.safe_load((ROOT / "config/elexon.yaml").read_text())
    config["variants"] = {"1-day": config["variants"]["1-day"]}
    project = Project(tmp_path, config | {"figures": SMALL["figures"]})
    run_here(project)
    assert "WARNING" not in caplog.text and project.table("warnings", "elexon").empty
    leads = project.table("leads", "elexon")
    regret = leads.set_index(["lead_minutes", "error_model"]).regret
    assert regret[30, "empirical"] < regret[30, "blended"] < regret[30, "operator"]
    assert max(regret[1440, "operator"], regret[1440, "blended"]) < regret[1440, "empirical"]
