"""The status commands, against stand-ins that answer as each scheduler's manual says."""

import sys
from types import SimpleNamespace

import pytest

from scenario_dispatch.workflow import job_status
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

    monkeypatch.setattr(job_status, "_ask", ask)
    job = {"lsf": "Job <12> is submitted to queue <q1>.", "slurm": "Submitted batch job 12"}
    assert getattr(job_status, scheduler)(job.get(scheduler, "12")) == expected
    assert not answers


@pytest.mark.parametrize(
    ("submit", "scheduler"),
    [("qsub -V", "pbs"), ("qsub -terse", "sge"), ("/opt/bsub -n 1", "lsf"), ("mine.sh", None)],
)
def test_the_status_command_suits_the_submit_command(
    tmp_path, monkeypatch, caplog, submit, scheduler
):
    for name, text in (("qstat", "12 0.5 a me Eqw job_state = F"), ("bjobs", "EXIT")):
        (tmp_path / name).write_text(f"#!/bin/sh\necho {text}")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    settings = SimpleNamespace(submit_cmd=submit, status_cmd=None)
    job_status.watch_for_killed_jobs(settings)
    if scheduler:
        python, *words = settings.status_cmd.rsplit(" ", 3)
        assert (python, words[-1]) == (sys.executable, scheduler)
        assert run([python, *words, "12"], tmp_path) == "failed\n"
    else:
        assert settings.status_cmd is None and "without end" in caplog.text
