"""No old result passes as new, whatever the scheduler or Snakemake's own records say."""

import os
import shutil
import subprocess
import time

import pytest

import scenario_dispatch as sd
from support.workflow import ROOT, SMALL, Project, commands, environment

pytestmark = [pytest.mark.long, pytest.mark.xdist_group("one finished study")]
RUNS = "results/default/tables/runs.csv"
PERFECT = "results/default/runs/2020-07-02/perfect/buses.csv"
SETTINGS = SMALL | {"strategies": ["tail"], "baselines": ["deterministic"]}
DEARER = {"costs": {"loss_of_load": 9000}}
# A stand-in for PBS. It runs a job before it answers, and has forgotten it when asked.
QSUB = """#!/bin/sh
for script; do :; done
echo job >> submitted
if [ -e lose ] && grep -q deterministic "$script"; then rm lose
else sh "$script" >> jobs.log 2>&1; fi
echo 7.server
"""
QSTAT = "#!/bin/sh\necho 'qstat: Unknown Job Id 7.server' >&2; exit 153"
CLUSTER = ["--latency-wait=1", "--seconds-between-status-checks=1", "--cores", "1", "--profile"]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("finished"), SETTINGS)
    project.run(RUNS)
    return project.folder


@pytest.fixture
def study(finished, tmp_path, monkeypatch):
    project = Project(tmp_path, SETTINGS)
    for name in ("results", "resources", "logs", ".snakemake"):
        shutil.copytree(finished / name, tmp_path / name)
    commands(tmp_path, qsub=QSUB, qstat=QSTAT)
    monkeypatch.setenv("PATH", f"{tmp_path}/bin{os.pathsep}{os.environ['PATH']}")
    return project


def assert_true_costs(project, before):
    system, wind = (
        read(project.folder / "grid", interval_minutes=60)
        for read in (sd.read_system, sd.read_wind)
    )
    window, model = sd.make_window(system, wind, "2020-07-02", 1), sd.fit_fixed(wind, "2020-07")
    strategies = sd.make_strategy("tail", 3), sd.make_strategy("deterministic")
    terms = {"costs": sd.Costs(9000), "balancing": SETTINGS["balancing"]}
    truth = [sd.simulate(window, model, one, **terms).total_cost for one in strategies]
    assert list(project.table("runs").total_cost) == pytest.approx(truth)
    assert truth[1] > 2 * before.total_cost[1]


def test_a_job_that_the_scheduler_forgets_is_run_again(study):
    before = study.table("runs")
    (study.folder / "lose").touch()
    study.run(RUNS, *CLUSTER, str(ROOT / "profiles/generic"), **DEARER)
    assert not (study.folder / "lose").exists()
    assert_true_costs(study, before)


def test_without_hooks_a_forgotten_job_stops_the_run_and_the_next_one_makes_it(study):
    before = study.table("runs")
    (study.folder / "lose").touch()
    flags = ["--no-hooks", "--retries=0", *CLUSTER, "profiles/generic"]
    status, output = study.attempt(RUNS, *flags, **DEARER)
    assert status == 1 and "Repeat the same command" in output, output
    assert "without end" not in output
    study.run(RUNS, **DEARER)
    assert_true_costs(study, before)


def test_neither_touch_nor_losing_snakemakes_records_makes_an_old_result_current(study):
    before = study.table("runs")
    output = study.run(RUNS, "--touch", **DEARER)
    assert "still out of date" in output and "Traceback" not in output
    shutil.rmtree(study.folder / ".snakemake")
    study.run(RUNS, **DEARER)
    assert_true_costs(study, before)
    shutil.rmtree(study.folder / ".snakemake")
    assert "Nothing to be done" in study.run(RUNS, **DEARER)


def test_a_job_that_outlives_its_driver_is_waited_for_and_not_submitted_again(study):
    folder = study.folder
    commands(
        folder,
        qsub='#!/bin/sh\nfor s; do :; done; cp "$s" queued; echo job >> submitted; echo 7.server',
        qstat=f"#!/bin/sh\nif [ -e queued ]; then echo 'job_state = R'; exit; fi\n{QSTAT}",
    )
    command = study.command(PERFECT, *CLUSTER, "profiles/pbs", seed=1, solver="highs")
    options = {"cwd": folder, "env": environment(), "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, **options) as driver:
        while not any("7.server" in f.read_text() for f in folder.glob(".snakemake/incomplete/*")):
            assert driver.poll() is None
            time.sleep(0.05)
        driver.kill()
    shutil.rmtree(folder / ".snakemake/locks")
    with subprocess.Popen(command, **options) as driver:
        assert any("still has jobs in the queue: 7.server" in line for line in driver.stderr)
        subprocess.run(["sh", "queued"], **options, check=True)
        (folder / "queued").unlink()
        assert "Nothing to be done" in driver.stderr.read()
    assert (folder / "submitted").read_text() == "job\n"
