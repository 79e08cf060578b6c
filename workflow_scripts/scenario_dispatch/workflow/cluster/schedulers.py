"""The profiles' status and cancel commands.

    scenario-dispatch-status pbs|sge|lsf|slurm JOB    prints running, success or failed
    scenario-dispatch-cancel JOB...

A scheduler that does not answer may only be busy, so its job counts as running. A job that it has
forgotten counts as a success. Snakemake then looks for the job's fingerprint file, which is written
last, and retries the job if that is missing.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

SCHEDULER = "SCENARIO_DISPATCH_SCHEDULER"  # a cancel command can be given no argument but the jobs
RUNNING, SUCCESS, FAILED = "running", "success", "failed"
TIMEOUT_SECONDS = 60
_SLURM_FAILURES = "BOOT_FAIL CANCELLED DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED TIMEOUT"


def slurm(job: str) -> str:
    number, _, cluster = job.split()[-1].partition(";")  # from sbatch, with or without --parsable
    which = [f"--jobs={number}", "--noheader"]
    if cluster:
        which.append(f"--clusters={cluster}")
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
            if "E" not in row[4]:
                return RUNNING
            _delete_stuck(number)
            return FAILED
    # IDs are reused, so the last record is this job's.
    codes = re.findall(r"^(?:failed|exit_status) +(\d+)", _ask("qacct", "-j", number)[1], re.M)
    return FAILED if any(map(int, codes[-2:])) else SUCCESS


def _delete_stuck(number: str) -> None:
    """Grid Engine keeps a job in the state Eqw until it is deleted, or cleared to run again."""
    reasons = re.findall(r"^error reason[^:]*:\s*(.*)", _ask("qstat", "-j", number)[1], re.M)
    reason = reasons[0] if reasons else "it gives no reason"
    print(f"Grid Engine could not start job {number}, so it is deleted: {reason}", file=sys.stderr)
    _ask("qdel", number)


def lsf(job: str) -> str:
    _, text = _ask("bjobs", "-noheader", "-o", "stat", _number(job))
    if "is not found" in text or "DONE" in text.split():
        return SUCCESS
    return FAILED if {"EXIT", "ZOMBI"} & set(text.split()) else RUNNING


STATUS = {ask.__name__: ask for ask in (pbs, sge, lsf, slurm)}


def scheduler_of(submit_command: str) -> str | None:
    words = {Path(word).name for word in submit_command.split()}
    is_grid_engine = "SGE_ROOT" in os.environ or "-terse" in words
    for submit, ask, name in (
        ("sbatch", "squeue", "slurm"),
        ("bsub", "bjobs", "lsf"),
        ("qsub", "qstat", "sge" if is_grid_engine else "pbs"),
    ):
        if submit in words and shutil.which(ask):
            return name
    return None


def status() -> None:
    if len(sys.argv) != 3 or sys.argv[1] not in STATUS:
        sys.exit(f"Give a scheduler ({', '.join(STATUS)}) and a job's ID.")
    print(STATUS[sys.argv[1]](sys.argv[2]))


def cancel() -> None:
    """Cancel jobs. An ID may be a whole sentence, such as LSF's submit command prints."""
    scheduler = os.getenv(SCHEDULER, "lsf")
    command = {"slurm": "scancel", "lsf": "bkill"}.get(scheduler, "qdel")
    jobs = sys.argv[1:] if scheduler == "pbs" else map(_number, sys.argv[1:])
    sys.exit(not _ask(command, *jobs)[0])


def _number(job: str) -> str:
    """Find the job's number in an answer such as `Job <12> is submitted to queue <normal>.`"""
    return next(iter(re.findall(r"\d+", job)), job)


def _ask(*command: str) -> tuple[bool, str]:
    """Return whether the command succeeded, and what it printed."""
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, timeout=TIMEOUT_SECONDS, check=False
        )
    except (OSError, subprocess.TimeoutExpired):
        return False, ""
    return done.returncode == 0, done.stdout + done.stderr
