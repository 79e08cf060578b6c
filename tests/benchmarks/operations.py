"""A day of commitment and five-minute dispatch on RTS-GMLC's network, beside Prescient."""

import shutil
import subprocess
import sys
import tempfile

from benchmarks.common import target, timed
from benchmarks.studies import run_study
from scenario_dispatch.readers.rts_gmlc.layout import Layout

# On equal terms: the same gap, spinning margin, cost curves and lines. Prescient cannot use HiGHS,
# it commits the turbines too, and it needs one hour beyond the day. The gap is 1% for both, because
# CBC does not reach 0.1% within the time limit.
OPTIONS = {
    "data_path": str(Layout(None).folder),
    "input_format": "rts-gmlc",
    "start_date": "07-08-2020",
    "num_days": 1,
    "sced_frequency_minutes": 5,
    "sced_horizon": 1,
    "ruc_horizon": 25,
    "ruc_mipgap": 0.01,
    "reserve_factor": 0.03,
    "price_threshold": 1000,
    "deterministic_ruc_solver": "cbc",
    "sced_solver": "cbc",
    "simulate_out_of_sample": True,
    "disable_stackgraphs": True,
}
LIMIT_SECONDS = 900
TIMED_OUT = 124  # The exit status of `timeout`, which stops the solver's process too.


def prescient():
    if not shutil.which("cbc"):
        sys.exit("Prescient needs the solver CBC. On Debian: apt install coinor-cbc")
    program = f"from prescient.simulator import Prescient; Prescient().simulate(**{OPTIONS})"
    settings = [
        "network=dc",
        "commitment=day-ahead",
        "days=1",
        "day_ahead={gap: 0.01}",
        "system={renewable_series: true, cost_curves: segments}",
    ]
    run = "results/default/runs/2020-07-08/deterministic/intervals.csv.gz"
    with tempfile.TemporaryDirectory() as folder:
        here = run_study(folder, run, "--config", *settings)
        command = ["timeout", str(LIMIT_SECONDS), sys.executable, "-c", program]
        there, done = timed(lambda: subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL))
    print("8 July on the network, with commitment, from the raw files to the intervals' costs")
    if done.returncode == TIMED_OUT:
        print("  Prescient was stopped before it finished, so the ratio is a lower bound")
    else:
        done.check_returncode()
    target(f"Prescient, {there:.0f} s against {here:.1f}", there / here, at_least=10)
