"""Starting local jobs from the fork server. A new Python's imports take longer than most jobs.

Snakemake has no hook for this, so one method of its script runner is replaced. Whatever the
server cannot do just as Snakemake would is left to Snakemake.
"""

import json
import os
import socket
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from snakemake.benchmark import benchmarked
from snakemake.script import PythonScript
from snakemake.shell import shell

# Snakemake sets these for each job.
THREADS = [f"{name}_NUM_THREADS" for name in ("OMP", "GOTO", "OPENBLAS", "MKL", "NUMEXPR")]
TEMPORARY = ("TMPDIR", "TMP", "TEMPDIR", "TEMP")
PREAMBLE = ["snakemake.iocontainers", "snakemake.logging"]
# A job has its own interpreter if it has any of these, or if Snakemake no longer says.
SURROUNDINGS = ("conda_env", "container_img", "env_modules", "shadow_dir")


@contextmanager
def forking(modules_of: Callable[[str, Any], Iterable[str] | None]) -> Iterator[None]:
    """`modules_of(rule, wildcards)` is what a job imports, or None if it is not to be forked."""
    server, plainly = Server(), PythonScript.execute_script

    def execute_script(script: Any, fname: str, edit: bool = False) -> None:
        modules = modules_of(script.rulename, script.wildcards) if _is_plain(script) else None
        if modules is None or not server.ran(script, fname, modules):
            plainly(script, fname, edit)

    PythonScript.execute_script = execute_script
    try:
        yield
    finally:
        PythonScript.execute_script = plainly
        server.close()


def _is_plain(script: Any) -> bool:
    wrapping = (getattr(shell, f"_process_{part}", True) for part in ("prefix", "suffix"))
    surroundings = (getattr(script, name, True) for name in SURROUNDINGS)
    return not (any(wrapping) or any(surroundings)) and getattr(script, "threads", None) == 1


class Server:
    """It ends even if this process is killed, since their socket then closes."""

    def __init__(self) -> None:
        self._requests, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        with theirs:
            self.process = subprocess.Popen(
                f"exec {sys.executable} -P -m {__package__}.fork_server {theirs.fileno()}",
                shell=True,  # `start` has quoted the executable for one
                pass_fds=[theirs.fileno()],
                env=os.environ | dict.fromkeys(THREADS, "1"),
            )

    def close(self) -> None:
        self._requests.close()
        self.process.wait()

    def ran(self, script: Any, fname: str, modules: Iterable[str]) -> bool:
        """False if the job could not be started. One that fails raises what Snakemake expects."""
        folder = script.resources.get("tmpdir")
        environment = dict.fromkeys(TEMPORARY, folder) if folder else {}
        request = {"script": fname, "modules": [*PREAMBLE, *modules], "environment": environment}
        ours, theirs = socket.socketpair()
        with theirs, suppress(OSError):
            socket.send_fds(self._requests, [json.dumps(request).encode()], [theirs.fileno()])
        with ours, ours.makefile() as reply:
            if not (pid := reply.readline()):
                return False
            record = script.bench_record
            with benchmarked(record is not None and int(pid), record) as used:
                ours.shutdown(socket.SHUT_WR)
                status, peak_kb, seconds = json.loads(reply.read() or "[1, 0, 0]")
        # Snakemake looks twice a second, which would miss most of a short job.
        used.max_rss, used.cpu_time = max(used.max_rss or 0, peak_kb / 1024), seconds
        if status:
            raise subprocess.CalledProcessError(status, fname)
        return True
