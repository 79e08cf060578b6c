"""What cost curves cost."""

import tempfile

from benchmarks.common import target
from benchmarks.studies import run_study


def segments():
    seconds = []
    for curves in ("average", "segments"):
        with tempfile.TemporaryDirectory() as folder:
            seconds.append(run_study(folder, "--config", f"system={{cost_curves: {curves}}}"))
    print("The default study with `cost_curves: segments`")
    target(f"{seconds[1]:.1f} s against {seconds[0]:.1f}", seconds[1] / seconds[0], at_most=2)
