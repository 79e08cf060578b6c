"""The status commands, against stand-ins that answer as each scheduler's manual says."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
import yaml

from scenario_dispatch.workflow.cluster import preparation, schedulers
from support.workflow import ROOT, SMALL, Project, commands, run

QUEUE = "job-ID prior name user state submit\n-----\n 112 0.5 a me r 01/01\n 12 0.5 a me {} 01/01"
FINISHED = (35, "qstat: 12.s Job has finished, use -x or -H to obtain historical job information")
FORGOTTEN = (1, "slurm_load_jobs error: Invalid job id specified")


@pytest.mark.parametrize(
    ("scheduler", "answers", "expected"),
    [
        ("slurm", [(0, "PENDING")], "running"),
        ("slurm", [(0, "COMPLETING")], "running"),
        ("slurm", [(0, "COMPLETED")], "success"),
        ("slurm", [(0, "OUT_OF_MEMORY")], "failed"),
        ("slurm", [FORGOTTEN, (0, "CANCELLED by 0")], "failed"),
        ("slurm", [FORGOTTEN, (1, "Slurm accounting storage is disabled")], "success"),
        ("slurm", [(1, "Unable to contact slurm controller")], "running"),
        ("pbs", [(0, "    job_state = Q")], "running"),
        ("pbs", [FINISHED, (0, "    job_state = F\n    Exit_status = 0")], "success"),
        ("pbs", [FINISHED, (0, "    job_state = F\n    Exit_status = 271")], "failed"),
        ("pbs", [FINISHED, (0, "    job_state = F")], "failed"),
        ("pbs", [(0, "    job_state = C\n    exit_status = -1")], "failed"),
        ("pbs", [(153, "qstat: Unknown Job Id 12.s")], "success"),
        ("pbs", [(1, "Connection refused")], "running"),
        ("sge", [(0, QUEUE.format("qw"))], "running"),
        (
            "sge",
            [(0, ""), (0, "failed 1\nexit_status 1\n==\nfailed  0\nexit_status  0")],
            "success",
        ),
        ("sge", [(0, ""), (0, "failed 100 : assumedly after job\nexit_status 137")], "failed"),
        ("sge", [(0, ""), (1, "error: job id 12 not found")], "success"),
        ("sge", [(1, "error: commlib error")], "running"),
        ("lsf", [(0, "SSUSP")], "running"),
        ("lsf", [(0, "DONE")], "success"),
        ("lsf", [(0, "EXIT")], "failed"),
        ("lsf", [(255, "Job <12> is not found")], "success"),
    ],
)
def test_each_answer_is_understood(monkeypatch, scheduler, answers, expected):
    def ask(*command):
        assert command == ("qstat",) or {"12", "--jobs=12"} & set(command)
        status, text = answers.pop(0)
        return status == 0, text

    monkeypatch.setattr(schedulers, "_ask", ask)
    job = {"lsf": "Job <12> is submitted to queue <q1>.", "slurm": "Submitted batch job 12"}
    assert getattr(schedulers, scheduler)(job.get(scheduler, "12")) == expected
    assert not answers


@pytest.mark.parametrize(
    ("submit", "job", "scheduler", "cancelled"),
    [
        ("qsub -V", "12.server", "pbs", "qdel 12.server"),
        ("qsub -terse", "12", "sge", "qdel 12"),
        ("/opt/bsub -n 1", "Job <12> is submitted to queue <q1>.", "lsf", "bkill 12"),
        ("sbatch", "Submitted batch job 12", "slurm", "scancel 12"),
        ("mine.sh", "", None, None),
    ],
)
def test_the_status_and_cancel_commands_suit_the_submit_command(
    tmp_path, monkeypatch, caplog, submit, job, scheduler, cancelled
):
    texts = {"qstat": "12 0.5 a me Eqw job_state = F", "bjobs": "EXIT", "squeue": "TIMEOUT"}
    texts |= {name: f"{name} $@ > cancelled" for name in ("qdel", "bkill", "scancel")}
    for name, text in texts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\necho {text}")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{Path(sys.executable).parent}")
    monkeypatch.setenv(schedulers.SCHEDULER, "")
    given = []
    ours = SimpleNamespace(set_cluster_commands=lambda *commands: given.extend(commands))
    preparation._match_commands(ours, submit, "qdel")
    if not scheduler:
        assert not given and "without end" in caplog.text
        return
    status, cancel = given
    assert status.endswith(scheduler) and run([*status.split(), job], tmp_path).endswith("failed\n")
    (tmp_path / "cancelled").unlink(missing_ok=True)  # a job in Eqw is deleted at once
    run([cancel, job], tmp_path)
    assert (tmp_path / "cancelled").read_text() == f"{cancelled}\n"


def test_a_grid_engine_job_in_error_is_deleted_and_its_reason_shown(tmp_path, monkeypatch):
    reason = "error reason    1:          can't chdir to /gone"
    queue = QUEUE.format("Eqw")
    commands(
        tmp_path,
        qstat=f'#!/bin/sh\nif [ "$1" = -j ]; then echo "{reason}"; else echo "{queue}"; fi',
        qdel="#!/bin/sh\necho $@ > deleted",
    )
    monkeypatch.setenv("PATH", f"{tmp_path}/bin{os.pathsep}{os.environ['PATH']}")
    status = [Path(sys.executable).with_name("scenario-dispatch-status"), "sge", "12"]
    done = subprocess.run(status, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert done.stdout == "failed\n" and "can't chdir to /gone" in done.stderr
    assert (tmp_path / "deleted").read_text() == "12\n"


def submitted(profile, program):
    """The arguments that the profile's submit command passes, for a job of 500 MB."""
    settings = yaml.safe_load((ROOT / "profiles" / profile / "config.yaml").read_text())
    resources = SimpleNamespace(mem_mb=500, runtime=2)
    line = settings["cluster-generic-submit-cmd"].format(name="a", threads=1, resources=resources)
    return run(["sh", "-c", line.replace(program, "printf '%s\\n'", 1)], ROOT).splitlines()


def test_lsf_reserves_the_memory_that_it_limits():
    words = submitted("lsf", "bsub")
    assert [words[words.index(flag) + 1] for flag in ("-M", "-R")] == ["500MB", "rusage[mem=500MB]"]


@pytest.mark.long
def test_the_slurm_profile_sets_only_what_the_plugin_heeds():
    plugin = pytest.importorskip("snakemake_executor_plugin_slurm")
    source = "".join(path.read_text() for path in Path(plugin.__file__).parent.glob("*.py"))
    for key in yaml.safe_load((ROOT / "profiles/slurm/config.yaml").read_text()):
        if key.startswith("slurm-"):
            assert f"settings.{key.removeprefix('slurm-').replace('-', '_')}" in source


# It limits each process's virtual memory, as Grid Engine does, and runs the job before it answers.
GRID_ENGINE = """#!/bin/sh
mb=$(echo "$@" | sed -E 's/.*h_vmem=([0-9]+)M.*/\\1/')
for script; do :; done
(ulimit -v $((mb * 1024)) && OPENBLAS_NUM_THREADS=1 timeout 40 sh "$script") >> jobs.log 2>&1
echo 7
"""
CLUSTER = ["--retries=0", "--latency-wait=1", "--seconds-between-status-checks=1", "--cores", "1"]


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{tmp_path}/bin{os.pathsep}{os.environ['PATH']}")
    return Project(tmp_path, SMALL | {"strategies": ["tail"]})


@pytest.mark.long
def test_jobs_fit_into_the_virtual_memory_that_grid_engine_is_asked_for(project):
    commands(project.folder, qsub=GRID_ENGINE, qstat="#!/bin/sh", qacct="#!/bin/sh")
    project.run("results/default/tables/runs.csv", *CLUSTER, "--profile", "profiles/sge")
    assert list(project.table("runs").strategy) == ["tail", "perfect"]


@pytest.mark.long
@pytest.mark.parametrize("packs", [[], ["--group-components", "none=1"]], ids=["pack", "single"])
def test_the_reason_why_sbatch_refuses_a_job_is_shown(project, packs):
    pytest.importorskip("snakemake_executor_plugin_slurm")
    refusal = "sbatch: error: Invalid account or account/partition combination specified"
    commands(
        project.folder,
        sbatch=f"#!/bin/sh\necho '{refusal}' >&2; exit 1",
        **dict.fromkeys(("squeue", "sacct", "scontrol"), "#!/bin/sh"),
        sinfo="#!/bin/sh\necho 'main*'",
    )
    target = "results/default/runs/2020-07-02/perfect/buses.csv"
    flags = [*packs, "--slurm-init-seconds-before-status-checks=1", *CLUSTER]
    status, output = project.attempt(target, *flags, "--profile", "profiles/slurm")
    assert status == 1 and output.count(refusal) == 1, output
    assert "could not be submitted" in output and "without a message" not in output
