"""Asking a scheduler how a job stands, for `profiles/generic`: running, success or failed.

    python -m scenario_dispatch.workflow.job_status pbs|sge|lsf|slurm JOB

A scheduler that does not answer may only be busy, so its job counts as running. A job that it has
forgotten counts as a success, since Snakemake then looks for the outputs, which appear only when
they are whole, and retries the job if they are missing.
"""

import logging
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

log = logging.getLogger(__name__)
RUNNING, SUCCESS, FAILED = "running", "success", "failed"
TIMEOUT_SECONDS = 60
_SLURM_FAILURES = "BOOT_FAIL CANCELLED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT"


def slurm(job: str) -> str:
    number, _, cluster = job.split()[-1].partition(";")  # from sbatch, with or without --parsable
    which = [f"--jobs={number}", "--noheader", *[f"--clusters={cluster}"] * bool(cluster)]
    answered, text = _ask("squeue", *which, "--states=all", "--format=%T")
    if not answered and "Invalid job id" not in text:
        return RUNNING
    if not answered or not text.strip():
        answered, text = _ask("sacct", *which, "--allocations", "--parsable2", "--format=State")
    words = set(text.split()) if answered else set()
    if words & set(_SLURM_FAILURES.split()):
        return FAILED
    return SUCCESS if not words or "COMPLETED" in words else RUNNING


def pbs(job: str) -> str:
    """PBS Pro and OpenPBS show a finished job only with -x. Torque needs no such flag."""
    answered, text = _ask("qstat", "-f", job)
    if not answered and "has finished" in text:
        answered, text = _ask("qstat", "-x", "-f", job)
    if not answered:
        return SUCCESS if "Unknown Job" in text else RUNNING
    if not re.search(r"job_state = [CFX]\b", text):
        return RUNNING
    return SUCCESS if re.search(r"[Ee]xit_status = 0\b", text) else FAILED


def sge(job: str) -> str:
    number = _number(job)
    answered, text = _ask("qstat")
    if not answered:
        return RUNNING
    for row in map(str.split, text.splitlines()):  # job-ID, priority, name, user, state
        if row[:1] == [number]:
            return FAILED if "E" in row[4] else RUNNING
    # IDs are reused, so the last record is this job's.
    codes = re.findall(r"^(?:failed|exit_status) +(\d+)", _ask("qacct", "-j", number)[1], re.M)
    return FAILED if any(map(int, codes[-2:])) else SUCCESS


def lsf(job: str) -> str:
    _, text = _ask("bjobs", "-noheader", "-o", "stat", _number(job))
    if "is not found" in text or "DONE" in text.split():
        return SUCCESS
    return FAILED if {"EXIT", "ZOMBI"} & set(text.split()) else RUNNING


def watch_for_killed_jobs(settings: Any) -> None:
    """Give cluster-generic the status command that suits its submit command, if it has none."""
    if not getattr(settings, "submit_cmd", None) or settings.status_cmd:
        return
    words = {Path(word).name for word in settings.submit_cmd.split()}
    is_grid_engine = "SGE_ROOT" in os.environ or "-terse" in words
    for submit, ask, scheduler in (
        ("sbatch", "squeue", slurm),
        ("bsub", "bjobs", lsf),
        ("qsub", "qstat", sge if is_grid_engine else pbs),
    ):
        if submit in words and shutil.which(ask):
            settings.status_cmd = f"{sys.executable} -m {__name__} {scheduler.__name__}"
            return
    log.warning(
        "No status command is known for this submit command, so a job that the scheduler kills "
        "will be waited for without end. Set cluster-generic-status-cmd in the profile."
    )


def _number(job: str) -> str:
    """From a whole answer, such as `Job <12> is submitted to queue <normal>.`"""
    return next(iter(re.findall(r"\d+", job)), job)


def _ask(*command: str) -> tuple[bool, str]:
    """Whether the command succeeded, and what it printed."""
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=TIMEOUT_SECONDS, check=False
        )
    except (OSError, subprocess.TimeoutExpired):
        return False, ""
    return done.returncode == 0, done.stdout + done.stderr


if __name__ == "__main__":
    schedulers = {ask.__name__: ask for ask in (pbs, sge, lsf, slurm)}
    if len(sys.argv) != 3 or sys.argv[1] not in schedulers:
        sys.exit(f"Give a scheduler ({', '.join(schedulers)}) and a job's ID.")
    print(schedulers[sys.argv[1]](sys.argv[2]))
