"""One interval here, beside the usual ways of solving it."""

import numpy as np

from benchmarks import rivals
from benchmarks.common import COSTS, Bench, target, timed
from scenario_dispatch.dispatch.solvers.problem import Problem, Stage
from scenario_dispatch.strategies.interval import interval_at
from scenario_dispatch.strategies.registry import STRATEGIES
from support.references import fresh_solve, objective_per_hour, recording

ROUNDS = 3
# Each rival, the share of the day that it solves (the cold ones need no neighbours), and the goal.
RIVALS = (
    ("mpi-sppy's extensive form", rivals.extensive_form, 48, 1000),
    ("Pyomo rebuilt", rivals.rebuilt, 6, 50),
    ("Pyomo persistent", rivals.persistent, 1, 15),
)


def copper_plate():
    bench, by_lp = Bench(days=1), Bench(days=1, solver="highs")
    for name in ("mc", "bq"):
        strategy = bench.strategy(name, 50)
        recorded, seen = recording(strategy)
        ours = objective_per_hour(bench.run(recorded), bench.window)
        print(f"{name}, N = 50, one day; medians of {ROUNDS} alternating rounds")
        warm = np.median([by_lp.milliseconds(strategy) for _ in range(ROUNDS)])
        print(f"  with `solver: highs`: {warm:.3g} ms")
        for label, rival, step, goal in RIVALS:
            times = []
            for _ in range(ROUNDS):
                seconds, theirs = timed(list, rival(bench.window, COSTS, seen[::step]))
                np.testing.assert_allclose(theirs, ours[::step], rtol=1e-6)
                times.append((bench.milliseconds(strategy), 1000 * seconds / len(theirs)))
            here, there = np.median(times, axis=0)
            target(f"{label}, {there:.3g} ms against {here:.3g}", there / here, at_least=goal)


def strategies():
    bench, rng = Bench(days=7), np.random.default_rng(0)
    intervals = [interval_at(bench.window, t, bench.model.at(t), COSTS) for t in range(2016)]
    print("Each strategy at N = 50: once (s), making scenarios (µs), whole interval (ms)")
    built = {name: timed(bench.strategy, name, 50) for name in STRATEGIES}
    rounds = [[bench.milliseconds(made) for _, made in built.values()] for _ in range(ROUNDS)]
    whole = dict(zip(built, np.median(rounds, axis=0), strict=True))
    for name, (once, made) in built.items():
        making = min(timed(list, (made(i, rng) for i in intervals))[0] for _ in range(ROUNDS))
        print(f"  {name}: {once:.2f}, {1e6 * making / len(intervals):.1f}, {whole[name]:.3f}")
    target("an interval of IS over one of MC", whole["is"] / whole["mc"], at_most=3)


def network():
    bench = Bench(days=7, network="dc")
    recorded, seen = recording(bench.strategy("mc", 50))
    seconds, run = timed(bench.run, recorded)
    ours, here = objective_per_hour(run, bench.window), 1000 * seconds / len(seen)
    print(f"The network, MC at N = 50, one week with its compiling: {here:.3g} ms an interval")
    sample = seen[100::250]
    stage = Stage(problem := Problem(bench.window.system, COSTS))
    for one in sample:
        stage.solve(one.inputs(bench.window, COSTS), one.weights)
    for label, lines, some in (
        (
            f"only the {len(problem.scope.lines)} lines that those intervals need",
            sorted(problem.scope.lines),
            sample,
        ),
        ("all lines", None, sample[:2]),
    ):
        seconds, theirs = timed(
            list, (fresh_solve(bench.window, COSTS, one, lines) for one in some)
        )
        np.testing.assert_allclose(theirs, ours[[one.index for one in some]], rtol=1e-6)
        there = 1000 * seconds / len(some)
        target(f"Pyomo rebuilt with {label}, {there:,.0f} ms", there / here, at_least=20)
