"""The whole workflow, on short windows."""

import json
import os
import re
import resource
import signal
import subprocess
import time
from base64 import b64encode
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from scenario_dispatch import StudyError
from scenario_dispatch.common.files import write_text
from scenario_dispatch.workflow.outdated import clear_outdated
from support.system_files import edit
from support.workflow import ROOT, SMALL, SNAKEMAKE, Project

RUNS = "results/default/tables/runs.csv"


@pytest.mark.long
def test_every_feature_runs_together_and_leaves_nothing_stale(tmp_path):
    settings = SMALL | {
        "system": {"path": "my {grid}", "renewable_series": True},
        "network": "dc",
        "weeks": ["2020-07-21"],
        "error_models": ["conditional"],
        "conditional": {"history_days": 20},
        "strategies": ["is", "bq", "tail"],
        "baselines": ["reserve", "dense"],
        "dense": {"scenarios": 20},
        "variants": {"short": {"bq": {"length_scale": 1}}},
    }
    project = Project(tmp_path, settings, days=21)
    (tmp_path / "grid/SourceData/branch.csv").write_text(
        "UID,From Bus,To Bus,X,Cont Rating\n=A,1,2,.1,500\n<b>$x_$,1,3,.1,90\n007,2,3,.1,500\n"
    )
    (tmp_path / "grid").rename(tmp_path / "my {grid}")
    project.run()
    results = tmp_path / "results/default"
    page = (results / "report.html").read_text(encoding="utf-8")
    assert "<td>&lt;b&gt;$x_$</td>" in page
    assert not re.search(r"""(src|href)=["'](?!data:)|>nan<|>None<""", page)
    figures = {path.stem: path.read_bytes() for path in results.glob("figures/*.png")}
    left_out = {name for name, png in figures.items() if b64encode(png).decode() not in page}
    assert len(figures) == 15
    assert left_out == {"regret", "estimators", "skill"}  # it has one N and one forecast
    assert set(project.table("lines").line) == {"'=A", "<b>$x_$", "007"}
    runs, buses = project.table("runs"), project.table("buses")
    by_bus = buses.groupby("strategy").unserved_mwh.sum()
    np.testing.assert_allclose(by_bus, runs.groupby("strategy").unserved_mwh.mean(), atol=1e-4)

    assert [path.name for path in results.glob("variants/short/runs/*/*")] == ["conditional-bq-3"]
    sweep = project.table("sweep").pivot(index="strategy", columns="variant", values="regret")
    assert list(sweep.index[sweep["(base)"] != sweep["short"]]) == ["bq"]

    assert "study: default.short" in (results / "variants/short/config.yaml").read_text()

    quiet = project.run("--quiet", variants={}, strategies=["tail"], baselines=[])
    paragraphs = quiet.split("\n\n")
    assert "jobs done" not in quiet and len("\n\n".join(paragraphs).splitlines()) < 12
    assert list(project.table("runs").strategy) == ["tail"]
    assert not (results / "tables/sweep.csv").exists()
    assert not list(results.glob("variants/short/tables/*"))
    assert "the only cell of this study" in (results / "report.html").read_text(encoding="utf-8")


def test_a_day_of_rts_gmlc_adds_up_and_is_recorded(tmp_path):
    settings = {"days": 1, "scenarios": [5], "replications": 2, "figures": {"dpi": 50}}
    project = Project(tmp_path, settings, SNAKEMAKE)
    printed = project.run()
    results, runs = tmp_path / "results/default", project.table("runs")
    assert (
        (results / "tables/runs.csv")
        .read_text()
        .startswith(
            "week,error_model,strategy,scenarios,replication,total_cost,first_stage_cost,"
            "second_stage_cost,unserved_mwh,loss_of_load_intervals,"
        )
    )
    assert "\n2020-07-08,,perfect,,," in (results / "tables/runs.csv").read_text()
    assert list(runs.strategy) == [
        "mc",
        "mc",
        "is",
        "is",
        "bq",
        "perfect",
        "deterministic",
        "dense",
    ]
    np.testing.assert_allclose(runs.total_cost, runs.first_stage_cost + runs.second_stage_cost)
    np.testing.assert_allclose(runs.regret, runs.total_cost - runs.total_cost[5], atol=0.01)
    np.testing.assert_allclose(runs.second_stage_cost, 1000 * runs.unserved_mwh, atol=0.01)
    assert project.table("total_cost").mc[0] == pytest.approx(runs.total_cost[:2].mean())

    series = project.table("series")
    np.testing.assert_array_equal(series.forecast_mw[1:], series.wind_mw[:-1])
    intervals = pd.read_csv(results / "runs/2020-07-08/fixed-bq-5/intervals.csv.gz")
    short_mw = (series.load_mw - intervals.dispatch_mw - series.wind_mw).clip(lower=0)
    assert short_mw.sum() / 12 == pytest.approx(runs.unserved_mwh[4])
    assert (short_mw > 1e-3).sum() == runs.loss_of_load_intervals[4]

    recorded = json.loads((results / "provenance.json").read_text())
    assert recorded["versions"]["numpy"] == np.__version__
    assert len(recorded["inputs"]) == 5
    assert all(path.stat().st_size for path in (tmp_path / "logs").rglob("*.log"))
    ending = f"\nReport: {results / 'report.html'}\n"
    assert printed.endswith(ending) and len(printed.splitlines()) < 30
    assert re.search(rf"was cheapest.*^BQ +{runs.regret[4] / 1000:.0f}$", printed, re.S | re.M)
    assert "rule dispatch" in "".join(map(Path.read_text, tmp_path.glob(".snakemake/log/*")))
    again = project.run()
    assert "Nothing to be done" in again and again.endswith(ending)
    assert "Congratulations" in project.run("--lint")
    project.run("--report", "snakemake.html")
    assert "regret.png" in (tmp_path / "snakemake.html").read_text(encoding="utf-8")


def test_a_bad_config_stops_before_any_job_without_a_traceback(tmp_path):
    status, output = Project(tmp_path).attempt(replicatons=3)
    assert status == 1
    assert output.count("The nearest is `replications`") == 1
    assert "Traceback" not in output
    assert not (tmp_path / "results").exists()


def test_a_bad_file_ends_the_run_with_its_message(tmp_path):
    project = Project(tmp_path, runner=SNAKEMAKE)
    edit(tmp_path / "grid/SourceData/gen.csv", "Coal,200,50", "Coal,200,250")
    status, output = project.attempt(RUNS)
    assert status == 1
    assert len(re.findall(r"Error: .*gen.csv, row 2: 'PMin MW'.*read_system.log", output)) == 1
    assert "The study stopped. The full log is" in output and len(output.splitlines()) < 20
    assert "Traceback" not in output


@pytest.mark.long
def test_ctrl_c_stops_a_job_quietly(tmp_path):
    settings = SMALL | {"strategies": ["mine"], "own_strategies": {"mine": {"file": "mine.py"}}}
    project = Project(tmp_path, settings, SNAKEMAKE)
    code = "import os, time; os.killpg(0, 2); time.sleep(60)"
    (tmp_path / "mine.py").write_text(code)
    ended = subprocess.run(
        project.command("results/default/runs/2020-07-02/fixed-mine-3/buses.csv"),
        cwd=tmp_path,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        capture_output=True,
        text=True,
        check=False,
    )
    assert ended.returncode == 1 and "The study stopped" in ended.stderr
    assert not re.search("Traceback|a job of", ended.stderr)
    (log,) = tmp_path.glob("logs/default/dispatch/*/fixed-mine-3.log")
    assert re.search(r'mine.py", line 1.*KeyboardInterrupt', log.read_text(), re.S)


@pytest.mark.long
def test_results_depend_on_no_core_count_kill_or_other_run(tmp_path):
    settings = SMALL | {"days": 7, "replications": 6, "strategies": ["mc", "is"]}
    calm = Project(tmp_path / "calm", settings)
    killed = Project(tmp_path / "killed", settings, SNAKEMAKE)
    calm.run(RUNS, "--cores", "1")

    # Killed, with all its jobs, while a run is being written.
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    command = killed.command(RUNS, "--cores", "8")
    with subprocess.Popen(command, cwd=killed.folder, start_new_session=True, **quiet) as process:
        while not list(killed.folder.glob("results/*/runs/*/fixed-[mi]*/*")):
            assert process.poll() is None
            time.sleep(0.002)
        os.killpg(process.pid, signal.SIGKILL)
    killed.run("--unlock")
    killed.run(RUNS, "--cores", "8")
    assert killed.files() == calm.files()


def test_only_the_workflows_own_outdated_files_are_removed(tmp_path):
    current = ["tables/a.csv", "variants/kept/tables/a.csv"]
    users = ["tables/mine.csv", "variants/gone/runs/a.csv"]
    outdated = ["tables/b.csv", "variants/kept/tables/b.csv", "variants/gone/tables/a.csv"]
    for name in current + users + outdated:
        write_text(tmp_path / name, "")
    clear_outdated(tmp_path, ["tables/a.csv", "tables/b.csv"], [tmp_path / n for n in current])
    left = {str(path.relative_to(tmp_path)) for path in tmp_path.rglob("*.csv")}
    assert left == {*current, *users}


def test_a_failed_write_keeps_the_old_file_and_leaves_no_part(tmp_path):
    write_text(tmp_path / "a.csv", "old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2**20, limits[1]))
    try:
        with pytest.raises(StudyError, match=r"a.csv: cannot be written \(File too large\)"):
            write_text(tmp_path / "a.csv", "new" * 2**20)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"a.csv": "old"}


def test_the_slurm_test_refuses_a_machine_that_has_slurm_set_up(tmp_path):
    (conf := tmp_path / "slurm.conf").write_text("ClusterName=theirs")
    command, env = ["bash", ROOT / "tests/slurm/run.sh"], os.environ | {"SLURM_CONF": str(conf)}
    done = subprocess.run(command, env=env, capture_output=True, text=True, check=False)
    assert done.returncode == 1
    assert "already has Slurm set up" in done.stderr
