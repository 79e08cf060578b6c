"""Keeping what `sbatch` says when it refuses a job.

The Slurm plugin captures that message and hands it to Snakemake, which drops it for a group.
So the plugin is given an `sbatch` that runs the real one, and also writes any refusal to a file.
"""

import atexit
import os
import shlex
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

WRAPPER = """#!/bin/sh
{{ said=$({sbatch} "$@" 2>&1 >&3 3>&-); status=$?; }} 3>&1
[ -z "$said" ] || printf '%s\\n' "$said" >&2
[ $status = 0 ] || {{ printf '%s\\n' "$said" >{kept}.$$ && mv {kept}.$$ {kept}; }}
exit $status
"""


def keep_refusals() -> Callable[[], str]:
    """Return a function that gives the latest refusal, or an empty text."""
    if (sbatch := shutil.which("sbatch")) is None:
        return lambda: ""
    folder = Path(tempfile.mkdtemp(prefix="sbatch-", dir=".snakemake")).absolute()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    kept = folder / "refusal"
    wrapper = folder / "sbatch"
    kept.touch()
    wrapper.write_text(WRAPPER.format(sbatch=shlex.quote(sbatch), kept=shlex.quote(str(kept))))
    wrapper.chmod(0o700)
    os.environ["PATH"] = os.pathsep.join([str(folder), *os.get_exec_path()])
    return lambda: kept.read_text(errors="replace").strip()
