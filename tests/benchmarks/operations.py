"""A day of commitment and five-minute dispatch on RTS-GMLC's network, beside Prescient."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.common import target, timed
from benchmarks.studies import run_study
from scenario_dispatch.readers.rts_gmlc.layout import Layout

# On equal terms: the same gap, spinning margin, cost curves and lines. Prescient cannot use HiGHS,
# it commits the turbines too, and it needs one hour beyond the day.
OPTIONS = {
    "data_path": "grid/SourceData",
    "input_format": "rts-gmlc",
    "start_date": "07-08-2020",
    "num_days": 1,
    "sced_frequency_minutes": 5,
    "sced_horizon": 1,
    "ruc_horizon": 25,
    "ruc_mipgap": 0.001,
    "reserve_factor": 0.03,
    "price_threshold": 1000,
    "deterministic_ruc_solver": "cbc",
    "sced_solver": "cbc",
    "simulate_out_of_sample": True,
    "disable_stackgraphs": True,
}


def _copy_without_reserve_products(grid):
    """RTS-GMLC's pointers ask for regulation, flexible ramping and each area's spinning reserve."""
    shutil.copytree(Layout(None).folder.parent, grid)
    pointers = grid / "SourceData/timeseries_pointers.csv"
    rows = pointers.read_text().splitlines(keepends=True)
    pointers.write_text("".join(row for row in rows if ",Reserve," not in row))


def prescient():
    if not shutil.which("cbc"):
        sys.exit("Prescient needs the solver CBC. On Debian: apt install coinor-cbc")
    program = f"from prescient.simulator import Prescient; Prescient().simulate(**{OPTIONS})"
    settings = [
        "network=dc",
        "commitment=day-ahead",
        "days=1",
        "system={renewable_series: true, cost_curves: segments}",
    ]
    run = "results/default/runs/2020-07-08/deterministic/intervals.csv.gz"
    with tempfile.TemporaryDirectory() as folder:
        here = run_study(folder, run, "--config", *settings)
        _copy_without_reserve_products(Path(folder, "grid"))
        options = {"cwd": folder, "check": True, "stdout": subprocess.DEVNULL}
        there, _ = timed(lambda: subprocess.run([sys.executable, "-c", program], **options))
    print("8 July on the network, with commitment, from the raw files to the intervals' costs")
    target(f"Prescient, {there:.0f} s against {here:.1f}", there / here, at_least=10)
