"""What the benchmarks share."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import scenario_dispatch as sd
from scenario_dispatch.dispatch.simulator import Simulator
from scenario_dispatch.strategies.batches import batch_of_one
from scenario_dispatch.strategies.interval import interval_at

COSTS = sd.Costs()
missed = []


class Bench:
    """RTS-GMLC from 8 July 2020, with the model compiled once, as in a job."""

    def __init__(self, days, network="copper-plate", change=lambda *data: data, solver="auto"):
        system, self.wind = change(sd.read_system(network=network), sd.read_wind())
        self.window = sd.make_window(system, self.wind, "2020-07-08", days)
        self.model = sd.fit_fixed(self.wind, "2020-07", per_plant=network == "dc")
        self.simulator = Simulator(self.window, self.model, COSTS, solver, "benchmark")

    def strategy(self, name, size):
        strategy = sd.make_strategy(name, size)
        strategy(interval_at(self.window, 0, self.model.at(0), COSTS), np.random.default_rng(0))
        return strategy

    def run(self, strategy):
        batch = batch_of_one(strategy, np.random.default_rng(0))
        return self.simulator.run_batch(batch, 1, "benchmark")[0]

    def milliseconds(self, strategy):
        """Of a whole interval: scenarios, solve and settlement."""
        return 1000 * timed(self.run, strategy)[0] / len(self.window.time)


def timed(work, *arguments):
    started = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - started, result


def _measured(work, arguments):
    result = work(*arguments)
    peak = next(x for x in Path("/proc/self/status").read_text().splitlines() if "VmHWM" in x)
    return result, int(peak.split()[1]) / 1024


def with_peak_mb(work, *arguments):
    """The result, and the peak memory of a new process that does the work. Needs Linux."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, work, arguments).result()


def target(what, value, *, at_least=-np.inf, at_most=np.inf):
    met = at_least <= value <= at_most
    bound = f"at least {at_least:g}" if np.isfinite(at_least) else f"at most {at_most:g}"
    print(f"  {what}: {value:,.4g} ({bound}: {'met' if met else 'MISSED'})", flush=True)
    if not met:
        missed.append(what)
