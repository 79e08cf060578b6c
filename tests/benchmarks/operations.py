"""A day of commitment and five-minute dispatch on RTS-GMLC's network, beside Prescient."""

import shutil
import subprocess
import sys
import tempfile

from benchmarks.common import target, timed
from benchmarks.studies import run_study
from scenario_dispatch.readers.rts_gmlc.layout import Layout

# The gap and the spinning margin stay at its defaults. With this project's, CBC does not finish
# in eight minutes.
OPTIONS = {
    "data_path": str(Layout(None).file("gen.csv").parent),
    "input_format": "rts-gmlc",
    "start_date": "07-08-2020",
    "num_days": 1,
    "sced_frequency_minutes": 5,
    "sced_horizon": 1,
    "ruc_horizon": 36,
    "price_threshold": 1000,
    "deterministic_ruc_solver": "cbc",
    "sced_solver": "cbc",
    "simulate_out_of_sample": True,
    "disable_stackgraphs": True,
}


def prescient():
    if not shutil.which("cbc"):
        sys.exit("Prescient needs the solver CBC. On Debian: apt install coinor-cbc")
    program = f"from prescient.simulator import Prescient; Prescient().simulate(**{OPTIONS})"
    settings = ["network=dc", "commitment=day-ahead", "days=1", "system={renewable_series: true}"]
    run = "results/default/runs/2020-07-08/deterministic/intervals.csv.gz"
    with tempfile.TemporaryDirectory() as folder:
        here = run_study(folder, run, "--config", *settings)
        options = {"cwd": folder, "check": True, "stdout": subprocess.DEVNULL}
        there, _ = timed(lambda: subprocess.run([sys.executable, "-c", program], **options))
    print("8 July on the network, with commitment, from the raw files to the intervals' costs")
    target(f"Prescient, {there:.0f} s against {here:.1f}", there / here, at_least=10)
