"""A study's time and costs, against those of an earlier commit.

Run it in `tests/`: python -m benchmarks.against <commit> [arguments of snakemake]
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import common
from benchmarks.studies import run_study
from support.workflow import ROOT

ROUNDS = 5


def measured(root, arguments):
    """The seconds, and the cost of each run."""
    with tempfile.TemporaryDirectory() as folder:
        seconds = run_study(folder, *arguments, root=root)
        (runs,) = Path(folder).glob("results/*/tables/runs.csv")
        return seconds, pd.read_csv(runs).total_cost


def against(commit, *arguments):
    with tempfile.TemporaryDirectory() as folder:
        earlier = Path(folder)
        subprocess.run(["git", "clone", "--quiet", ROOT, earlier], check=True)
        subprocess.run(["git", "-C", earlier, "checkout", "--quiet", commit], check=True)
        # This first round also compiles the bytecode, so it is not timed.
        (_, before), (_, now) = (measured(root, arguments) for root in (earlier, ROOT))
        rounds = [[measured(root, arguments)[0] for root in (earlier, ROOT)] for _ in range(ROUNDS)]
    then_seconds, now_seconds = np.median(rounds, axis=0)
    times = f"time, {now_seconds:.1f} s against {then_seconds:.1f}"
    common.target(times, now_seconds / then_seconds, at_most=1.1)
    common.target("largest change in a run's cost", np.abs(now - before).max(), at_most=0)


if __name__ == "__main__":
    against(*sys.argv[1:])
    sys.exit(bool(common.missed))
