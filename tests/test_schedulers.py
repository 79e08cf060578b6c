"""The status commands, against stand-ins that answer as each scheduler's manual says."""

import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from scenario_dispatch.workflow.cluster import driver, schedulers
from support.workflow import run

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
        ("sge", [(0, QUEUE.format("Eqw"))], "failed"),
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
    driver._match_commands(ours, submit, "qdel")
    if not scheduler:
        assert not given and "without end" in caplog.text
        return
    status, cancel = given
    assert status.endswith(scheduler) and run([*status.split(), job], tmp_path) == "failed\n"
    released = [sys.executable, "-m", "scenario_dispatch.workflow.job_status", scheduler, job]
    assert run(released, tmp_path) == "failed\n"
    run([cancel, job], tmp_path)
    assert (tmp_path / "cancelled").read_text() == f"{cancelled}\n"
