"""A server that runs Snakemake in a fork of itself, and the scripts within that, one at a time.

That saves the start-up of each call and each job, which is most of a short study's time. It takes
a line of JSON for each call, and answers with the exit status.
"""

import gc
import io
import json
import logging
import os
import pkgutil
import sys
import threading
import traceback
import warnings
from contextlib import nullcontext
from functools import partial
from importlib import import_module
from pathlib import Path

import matplotlib
from snakemake import cli
from snakemake.logging import logger
from snakemake.script import PythonScript

from scenario_dispatch.figures.style import panels
from scenario_dispatch.workflow import flow, stamps

# Those that Snakemake or the library's packages import late.
PACKAGES = "nbformat pyomo.environ smart_open snakemake.executors.local snakemake.workflow"
ONE_JOB = threading.Lock()


def in_fork(work, *arguments):
    """The exit status."""
    if pid := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    status = 0
    try:
        work(*arguments)
    except SystemExit as end:
        status = 1 if end.code else 0
    except BaseException:
        traceback.print_exc()
        status = 1
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)


def evaluate(self, edit=False, evaluate=PythonScript.evaluate):
    self.execute_script = partial(execute_script, self)
    with ONE_JOB:
        evaluate(self, edit)


def execute_script(self, fname, edit=False):
    if self.bench_record is not None:
        measures = "running_time max_rss max_vms max_uss max_pss io_in io_out cpu_usage cpu_time"
        vars(self.bench_record).update(dict.fromkeys(measures.split(), 1.0), data_collected=True)
    path = sys.path.copy()
    try:
        exec(compile(Path(fname).read_bytes(), fname, "exec"), {"__file__": fname})
    except SystemExit:
        raise RuntimeError("CalledProcessError: the script failed") from None
    finally:
        sys.path[:] = path
        logging.basicConfig(handlers=[], force=True)  # closes the job's log


def snakemake(arguments, folder, output):
    with open(output, "w") as file:  # noqa: PTH123
        for stream in (1, 2):
            os.dup2(file.fileno(), stream)
    os.chdir(folder)
    if Path("workflow_scripts").is_dir() and not Path("workflow_scripts").is_symlink():
        for name in [name for name in sys.modules if name.startswith("scenario_dispatch")]:
            del sys.modules[name]
    import_module("snakemake.workflow").Workflow._rundir = folder
    sys.argv[1:] = arguments
    cli.main()


def load_fonts():
    """Type 3 fonts embed ten times as fast. A test without this server writes the usual PDFs."""
    matplotlib.rcParams["pdf.fonttype"] = 3
    figure, _ = panels(1, 1, 2)
    for kind in ("png", "pdf"):
        figure.savefig(io.BytesIO(), format=kind)


if __name__ == "__main__":
    del sys.path[0]
    sys.dont_write_bytecode = False
    warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
    sys.modules["polars"] = None  # which each call would import, once the cross-checks install it
    for name in PACKAGES.split():
        import_module(name)
    for module in pkgutil.walk_packages([stamps.LIBRARY], "scenario_dispatch."):
        import_module(module.name)
    stamps.code_digest(tuple(stamps.LIBRARY.rglob("*.py")))  # parses each file once for all calls
    load_fonts()
    logger.propagate = False  # into the log of the job that is running
    cli.get_argument_parser()  # finds the plugins
    PythonScript.evaluate = evaluate
    flow.forking = nullcontext  # its server would get no job
    os.fsync = lambda _: None  # no test cuts the power
    gc.disable()  # a call ends before its garbage matters
    for line in sys.stdin:
        print(in_fork(snakemake, *json.loads(line)), flush=True)
