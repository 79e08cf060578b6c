"""What takes a study into a paper: traces, typeset tables and the record of the software."""

import itertools
import json
import re
import shutil
import subprocess
import tomllib

import numpy as np
import pandas as pd
import pytest
import yaml

import scenario_dispatch as sd
from analysis.test_statistics import results_of
from scenario_dispatch.analysis.forecast_value import SHARES, skill_and_value
from scenario_dispatch.analysis.frames import with_cells
from scenario_dispatch.analysis.regret_table import write_regret_table
from scenario_dispatch.analysis.skill_table import write_skill_table
from scenario_dispatch.analysis.typeset import as_latex
from scenario_dispatch.dispatch.trace import trace
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.workflow.settings.validation import parse_config
from scenario_dispatch.workflow.software import git_state
from support.plans import prints, run_here, to_run
from support.references import cell_runs, task_of
from support.workflow import ROOT, SMALL, Project, attempt


@pytest.mark.parametrize("reserve", [None, 5])
def test_a_trace_has_the_decisions_of_the_first_replication(rts, reserve):
    window = sd.make_window(*rts, "2020-07-08", 1)
    setup, model = Setup(window, sd.Costs(reserve=reserve), 4), sd.make_error_model(window, "fixed")
    (run, *_), _ = cell_runs(setup, "monte_carlo", model, 3)
    times = ["2020-07-08T13:05", "2020-07-08T23:55"]
    records = trace(task_of(setup, "monte_carlo", model, 1), times)
    for t, record in zip((157, 287), records, strict=True):
        units = pd.DataFrame(record["units"])
        assert units.output_mw.sum() == pytest.approx(run.dispatch_mw[t])
        assert units.reserve_mw.sum() == pytest.approx(run.reserve_mw[t])
        assert units.output_mw.between(units.lower_mw - 1e-6, units.upper_mw + 1e-6).all()
        covered_mw = run.dispatch_mw[t] + run.reserve_mw[t]
        assert covered_mw == pytest.approx(max(record["scenarios"]["net_load_mw"]))
        assert run.unserved_mw[t] == pytest.approx(max(record["real_net_load_mw"] - covered_mw, 0))


@pytest.mark.parametrize(
    ("time", "said"),
    [
        ("2020-07-15 00:00", "outside the windows"),
        ("2020-07-08 13:02", "no interval starts"),
        ("2020-07-08 13:05Z", "timezone"),
    ],
)
def test_a_time_that_is_never_dispatched_is_refused(time, said):
    with pytest.raises(sd.StudyError, match=f"trace: .*{said}"):
        parse_config({"trace": [time]})


@pytest.mark.long
def test_tracing_a_finished_study_dispatches_nothing_again(tmp_path, monkeypatch, caplog):
    project = Project(tmp_path, SMALL | {"strategies": ["mc"]})
    monkeypatch.chdir(tmp_path)
    traced = {"trace": ["2020-07-02 13:00"]}
    again = to_run(prints(project.settings), project.settings | traced)
    assert again and not [name for name in again if "/" in name]
    run_here(project, **traced)
    assert "WARNING" not in caplog.text
    scenarios, units = project.table("trace_scenarios"), project.table("trace_units")
    assert scenarios.groupby("strategy").weight.sum().tolist() == pytest.approx([1, 1])
    run = pd.read_csv(tmp_path / "results/default/runs/2020-07-02/fixed-mc-3/intervals.csv.gz")
    assert units[units.strategy == "mc"].output_mw.sum() == pytest.approx(run.dispatch_mw[13])
    assert np.allclose(project.table("regret").regret, project.table("summary").regret)
    software = json.loads((tmp_path / "results/default/provenance.json").read_text())["software"]
    assert (
        f"scenario-dispatch {software['version']}"
        in (tmp_path / "results/default/report.html").read_text()
    )


def test_latex_escapes_names_and_uses_booktabs():
    text = as_latex([["Strategy", "95%"], ["my_rule", "1"]], "In $1,000", "regret")
    assert "\\toprule\nStrategy & 95\\% \\\\\n\\midrule\nmy\\_rule & 1 \\\\\n\\bottomrule" in text
    assert r"\caption{In \$1,000}" in text and r"\begin{tabular}{lr}" in text


def test_latex_tells_a_minus_sign_from_a_hyphen():
    text = as_latex([["Forecast", "95%"], ["ens-12", "-9 to -1"]], "Regret", "skill")
    assert "ens-12 & $-$9 to $-$1" in text


def test_a_column_that_the_study_cannot_fill_is_left_out(tmp_path):
    write_regret_table(tmp_path / "regret.md", results_of({"fixed-tail-5": 5}, days=3))
    assert "| Strategy | N | Regret | Unserved MWh |" in (tmp_path / "regret.md").read_text()


@pytest.mark.long
@pytest.mark.parametrize("layout", ["10pt", "12pt", "twocolumn"])
def test_latex_tables_fit_the_page(tmp_path, layout):
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    names = [
        "fixed",
        "elia_corrected",
        "NWP_MOS",
        "a_very_long_name_of_a_forecast_from_our_new_model",
    ]
    for count in (1, 2, 3, 4):
        costs = {
            f"{name}-{strategy}-{size}": 1e6 * (1 + i)
            for i, name in enumerate(names[:count])
            for strategy in ("mc", "is", "reduction")
            for size in (5, 10, 20, 1000)
        }
        results = results_of(costs, days=20, noise=1e5)
        write_regret_table(tmp_path / f"regret{count}.tex", results)
        scores = pd.DataFrame(
            itertools.product(names[:count], range(20)), columns=["error_model", "day"]
        )
        scores[["intervals", "crps_mw", "pinball_loss_mw", *SHARES]] = [1, 123.4, 12.3, *[0.8] * 4]
        skill = with_cells(skill_and_value(results, scores))
        write_skill_table(tmp_path / f"skill{count}.tex", skill, 20, 90)
    inputs = "".join(rf"\input{{{path.name}}}\clearpage" for path in sorted(tmp_path.glob("*.tex")))
    page = rf"\documentclass[{layout}]{{article}}\usepackage{{booktabs}}"
    (tmp_path / "page.tex").write_text(rf"{page}\begin{{document}}{inputs}\end{{document}}")
    _, log = attempt(["pdflatex", "-interaction=nonstopmode", "page.tex"], tmp_path)
    assert "Output written" in log and "Error" not in log, log
    assert "Overfull" not in log and "too large" not in log, log


def test_a_checkout_gives_its_commit_and_whether_it_was_edited(tmp_path):
    def git(*words):
        who = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        subprocess.run(["git", *who, *words], cwd=tmp_path, check=True, capture_output=True)

    (tmp_path / "inner").mkdir()
    (tmp_path / "model.py").write_text("")
    for words in (["init"], ["add", "."], ["commit", "-m", "first"]):
        git(*words)
    clean = git_state(tmp_path)
    assert re.fullmatch("[0-9a-f]{40}", clean["commit"]) and clean["edited"] is False
    (tmp_path / "model.py").write_text("edited")
    assert git_state(tmp_path) == clean | {"edited": True}
    assert git_state(tmp_path / "inner") == {"commit": None, "edited": None}


def test_the_citation_has_the_packages_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == project["version"]
