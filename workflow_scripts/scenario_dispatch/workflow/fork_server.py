"""A process that imports what scripts need, once, and runs each script in a fork of itself.

It runs no script itself, so no job sees what another did. `multiprocessing`'s own fork server
will not do: it takes its imports before it starts, and runs the caller's main file in each child.
"""

import gc
import json
import os
import runpy
import signal
import socket
import sys
import tempfile
import warnings
from contextlib import suppress
from importlib import import_module
from typing import Any

LONGEST_REQUEST = 2**16


def serve(requests: socket.socket) -> dict[str, Any] | None:
    """Returns a request in the fork that is to run it, and None here when Snakemake has gone."""
    interrupts: list[int] = []  # Ctrl-C is for the jobs, also those that wait for their imports
    usual = signal.signal(signal.SIGINT, lambda number, _: interrupts.append(number))
    with requests:
        while True:
            message, replies, _, _ = socket.recv_fds(requests, LONGEST_REQUEST, 1)
            _reap(os.WNOHANG if message else 0)
            if not message:
                return None
            request: dict[str, Any] = json.loads(message)
            for module in request["modules"]:
                with suppress(Exception):  # the job will meet it too, and tell it
                    import_module(module)
            gc.freeze()  # a collection in a fork would copy every page that it looks at
            if not _fork():
                break
            os.close(replies[0])
    _watch_a_fork(replies[0])
    if interrupts and usual != signal.SIG_IGN:  # as it is in a script's background
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # ends without a traceback
        signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, usual)
    return request


def _watch_a_fork(reply: int) -> None:
    """Returns only in that fork. The reply is a line with its pid, and one with how it ended."""
    if not (pid := _fork()):
        os.close(reply)
        return
    try:
        os.write(reply, b"%d\n" % pid)
        os.read(reply, 1)  # the pid must last until Snakemake has begun to measure it
        _, status, used = os.wait4(pid, 0)
        ending = os.waitstatus_to_exitcode(status), used.ru_maxrss, used.ru_utime + used.ru_stime
        os.write(reply, json.dumps(ending).encode())
    finally:
        os._exit(0)


def _fork() -> int:
    with warnings.catch_warnings(action="ignore"):  # Arrow's allocator keeps a harmless thread
        return os.fork()


def _reap(options: int) -> None:
    with suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass


def run(script: str, environment: dict[str, str]) -> None:
    """As a new interpreter would, down to the way it ends, which closes any open files."""
    os.environ.update(environment)
    tempfile.tempdir = None
    if random := sys.modules.get("numpy.random"):
        random.seed()  # or a strategy that draws from it would draw the same in every job
    sys.argv = [script]
    runpy.run_path(script, run_name="__main__")


if __name__ == "__main__" and (job := serve(socket.socket(fileno=int(sys.argv[1])))):
    run(job["script"], job["environment"])
