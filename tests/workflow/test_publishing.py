"""What takes a study into a paper: traces, typeset tables and the record of the software."""

import json
import re
import subprocess
import tomllib

import numpy as np
import pandas as pd
import pytest
import yaml

import scenario_dispatch as sd
from scenario_dispatch.analysis.typeset import as_latex
from scenario_dispatch.dispatch.trace import trace
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.workflow.settings.validation import parse_config
from scenario_dispatch.workflow.software import git_state
from support.references import cell_runs
from support.workflow import ROOT, SMALL, Project


@pytest.mark.parametrize("reserve", [None, 5])
def test_a_trace_has_the_decisions_of_the_first_replication(rts, reserve):
    window = sd.make_window(*rts, "2020-07-08", 1)
    setup, model = Setup(window, sd.Costs(reserve=reserve), 4), sd.make_error_model(window, "fixed")
    run = next(cell_runs(setup, "monte_carlo", model).replications(3)).run
    times = ["2020-07-08T13:05", "2020-07-08T23:55"]
    records = trace(cell_runs(setup, "monte_carlo", model), times)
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
def test_tracing_a_finished_study_dispatches_nothing_again(tmp_path):
    project = Project(tmp_path, SMALL | {"strategies": ["mc"]})
    assert "Warning" not in project.run()
    assert not project.planned(trace=["2020-07-02 13:00"])[0]["dispatch"]
    assert "Warning" not in project.run(trace=["2020-07-02 13:00"])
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
