"""What fast units and a battery cost in time."""

import tempfile

import numpy as np

import scenario_dispatch as sd
from benchmarks.common import COSTS, target, timed
from benchmarks.studies import run_study
from scenario_dispatch.dispatch.cell import run_cell
from scenario_dispatch.dispatch.simulate import with_balancing
from scenario_dispatch.strategies.base import Setup
from support.balancing import BOTH
from support.references import task_of

ROUNDS = 3
# The network, the strategy's module, N, the replications and the lead.
CASES = (
    ("copper-plate", "monte_carlo", 5, 30, 1),
    ("copper-plate", "importance", 50, 30, 1),
    ("copper-plate", "monte_carlo", 50, 30, 48),
    ("dc", "monte_carlo", 10, 1, 1),
)


def _dispatch_seconds(window, model, module, size, replications):
    task = task_of(Setup(window, COSTS, size), module, model, replications, is_edited=False)
    return timed(run_cell, task)[0]


def _study_seconds(*settings):
    with tempfile.TemporaryDirectory() as folder:
        return run_study(folder, "--config", "replications=30", *settings)


def _judge(what, without, with_both):
    target(f"{what}, {with_both:.2f} s against {without:.2f}", with_both / without, at_most=3)


def balancing():
    print(f"A week with fast units and the battery, against none; medians of {ROUNDS} rounds")
    wind = sd.read_wind()
    for network, module, size, replications, lead in CASES:
        system = sd.read_system(network=network)
        plain = sd.make_window(system, wind, "2020-07-08", lead_intervals=lead)
        model, windows = sd.make_error_model(plain, "fixed"), (plain, with_balancing(plain, BOTH))
        rounds = [
            [_dispatch_seconds(window, model, module, size, replications) for window in windows]
            for _ in range(ROUNDS)
        ]
        what = f"{network}, {module} at N = {size}, {replications} replications, lead {lead}"
        _judge(what, *np.median(rounds, axis=0))

    print("The whole default study, with 30 replications")
    both = "balancing={fast_units: true, system_batteries: true}"
    _judge("with both", _study_seconds(), _study_seconds(both))
