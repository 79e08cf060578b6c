"""What fast units and a battery cost in time."""

import tempfile
from pathlib import Path

import numpy as np

import scenario_dispatch as sd
from benchmarks.common import COSTS, target, timed
from scenario_dispatch.dispatch.run_files import write_runs
from scenario_dispatch.dispatch.simulate import with_balancing
from scenario_dispatch.strategies.base import Setup
from support.balancing import BOTH
from support.references import cell_runs

ROUNDS = 3
# The network, the strategy's module, N, the replications and the lead.
CASES = (
    ("copper-plate", "monte_carlo", 5, 30, 1),
    ("copper-plate", "monte_carlo", 50, 30, 1),
    ("copper-plate", "importance", 50, 30, 1),
    ("copper-plate", "monte_carlo", 50, 30, 48),
    ("dc", "monte_carlo", 10, 1, 1),
)


def _seconds(window, model, module, size, replications):
    """Of the dispatch alone, and with writing its results, as a job does."""
    runs = cell_runs(Setup(window, COSTS, size), module, model, is_edited=False)
    dispatching, done = timed(list, runs.replications(replications))
    with tempfile.TemporaryDirectory() as folder:
        writing, _ = timed(write_runs, window, done, *(Path(folder, name) for name in "abc"))
    return dispatching, dispatching + writing


def balancing():
    print(f"A week with fast units and the battery, against none; medians of {ROUNDS} rounds")
    wind = sd.read_wind()
    for network, module, size, replications, lead in CASES:
        system = sd.read_system(network=network)
        plain = sd.make_window(system, wind, "2020-07-08", lead_intervals=lead)
        model, windows = sd.make_error_model(plain, "fixed"), (plain, with_balancing(plain, BOTH))
        rounds = [
            [_seconds(window, model, module, size, replications) for window in windows]
            for _ in range(ROUNDS)
        ]
        without, with_both = np.median(rounds, axis=0)
        alone, whole = with_both / without
        what = f"{network}, {module} at N = {size}, {replications} replications, lead {lead}"
        times = f"{with_both[1]:.1f} s against {without[1]:.1f}; the dispatch alone {alone:.2f}"
        target(f"{what}, {times}", whole, at_most=3)
