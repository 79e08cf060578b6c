"""Dispatching a window interval by interval, and settling each against the real wind."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.arrays import Floats, Times
from scenario_dispatch.dispatch.model import TOTALS
from scenario_dispatch.dispatch.problem import Problem, Solved, Stage
from scenario_dispatch.dispatch.settlement import Settlement, settle
from scenario_dispatch.error_models.student import ErrorModel
from scenario_dispatch.errors import SolverError, StudyError
from scenario_dispatch.progress import progress
from scenario_dispatch.strategies.base import Interval, Scenarios, Strategy, interval_at
from scenario_dispatch.system import Costs
from scenario_dispatch.window import Window

SETTLED_TOGETHER = 96


@dataclass(frozen=True)
class Run:
    """One row an interval. Costs are dollars."""

    time: Times
    first_stage_cost: Floats
    second_stage_cost: Floats  # at the wind that came
    expected_second_stage_cost: Floats  # over the strategy's own scenarios
    dispatch_mw: Floats  # of all units together
    unserved_mw: Floats
    spill_mw: Floats
    excess_mw: Floats
    price_per_mwh: Floats  # (intervals, buses): the dispatch's cost of one more MW of load
    unserved_by_bus_mw: Floats  # (intervals, buses)
    flow_mw: Floats  # (intervals, lines), as settled

    @property
    def total_cost(self) -> float:
        return float(self.first_stage_cost.sum() + self.second_stage_cost.sum())


def simulate(
    window: Window,
    error_model: ErrorModel,
    strategy: Strategy,
    costs: Costs | None = None,
    *,
    seed: int | np.random.Generator = 0,
    name: str = "run",
) -> Run:
    """Dispatch `window` with the scenarios that `strategy(interval, rng)` returns."""
    problem = Problem(window.system, costs or Costs())
    return simulate_problem(
        problem, window, error_model, strategy, np.random.default_rng(seed), name
    )


def simulate_problem(
    problem: Problem,
    window: Window,
    error_model: ErrorModel,
    strategy: Strategy,
    rng: np.random.Generator,
    name: str,
) -> Run:
    """As `simulate`, on a problem that replications share so as to compile it once."""
    count, (rows, plants) = len(window.time), error_model.location_mw.shape
    if plants != len(window.capacity_mw) or rows not in (1, count):
        raise StudyError(
            f"{name}: the error model was fitted for another window or network. "
            "Fit it with `per_plant=True` for network='dc', and without for the copper plate."
        )
    dispatch, recourse = Stage(problem), Stage(problem, settling=True)
    expected, total_mw, price = np.empty(count), np.empty(count), np.empty(window.load_mw.shape)
    pending: list[dict[str, Floats]] = []
    settled: list[Settlement] = []
    previous_mw, model = None, None

    for t in progress(range(count), name):
        with _naming(name, window, t):
            interval = interval_at(window, t, error_model.at(t), problem.costs, previous_mw)
            available_mw, weights = _prepare(interval, strategy(interval, rng))
            inputs = model_inputs(window, t, available_mw, previous_mw)
            solved = dispatch.solve(inputs, weights)
        solver = solved.solver
        if solver.model is not model:
            model = solver.model
            price_of_duals = -model.row_inputs[:, model.inputs["load_mw"]].T.toarray()
            decided = _decisions(solved)
        inputs |= {variable: solved[variable][:, 0] for variable in decided}
        previous_mw = inputs["dispatch_mw"]
        expected[t], total_mw[t] = weights @ solver.costs_per_hour()[1:, 0], previous_mw.sum()
        price[t] = price_of_duals @ solver.row_duals()
        pending.append(inputs | {"available_mw": window.wind_mw[t]})
        if len(pending) == SETTLED_TOGETHER or t == count - 1:
            settled += _settle(recourse, pending, name, window, t + 1 - len(pending))
            pending.clear()

    def joined(field: str) -> Floats:
        return np.concatenate([getattr(part, field) for part in settled])

    unserved_mw = joined("unserved_mw")
    return Run(
        time=window.time,
        first_stage_cost=joined("first_stage_per_hour") * window.hours,
        second_stage_cost=joined("second_stage_per_hour") * window.hours,
        expected_second_stage_cost=expected * window.hours,
        dispatch_mw=total_mw,
        unserved_mw=unserved_mw.sum(axis=1),
        spill_mw=joined("spill_mw"),
        excess_mw=joined("excess_mw"),
        price_per_mwh=price,
        unserved_by_bus_mw=unserved_mw,
        flow_mw=joined("flow_mw"),
    )


def model_inputs(
    window: Window, t: int, available_mw: Floats, previous_mw: Floats | None
) -> dict[str, Floats]:
    """The model's `INPUTS`. No initial state is given, so the first ramp spans a unit's range."""
    return {
        "load_mw": window.load_mw[t],
        "available_mw": available_mw,
        "min_mw": window.min_mw[t],
        "max_mw": window.max_mw[t],
        "previous_mw": window.min_mw[t] if previous_mw is None else previous_mw,
        "ramp_mw": window.max_mw[t] if previous_mw is None else window.ramp_mw,
    }


def _prepare(interval: Interval, scenarios: Scenarios) -> tuple[Floats, Floats]:
    """Check the scenarios, and sort them by wind, which keeps the last basis near optimal."""
    errors_mw = np.asarray(scenarios.errors_mw, dtype=float)
    weights = np.asarray(scenarios.weights, dtype=float)
    plants = len(interval.forecast_mw)
    if errors_mw.ndim == 1:
        errors_mw = errors_mw[:, None]
    if weights.ndim != 1 or not weights.size or errors_mw.shape != (weights.size, plants):
        raise StudyError(
            f"the strategy gave errors of shape {errors_mw.shape} and weights of shape "
            f"{weights.shape}. It must give (N, {plants}) and (N,)"
        )
    available_mw = interval.available_mw(errors_mw)
    total_mw = available_mw.sum(axis=1)
    if not (weights.min() >= 0 and 0 < weights.sum() + total_mw.sum() * 0 < np.inf):
        raise StudyError(
            "the strategy must give errors that are numbers, and finite weights that are not "
            "negative and not all zero"
        )
    order = total_mw.argsort(kind="stable")
    return available_mw[order], weights[order]


def _decisions(solved: Solved) -> list[str]:
    variables = solved.solver.model.variables
    return [name for name in variables if variables[name].ndim == 1 and name not in TOTALS]


def _settle(
    stage: Stage, intervals: list[dict[str, Floats]], name: str, window: Window, first: int
) -> list[Settlement]:
    known = {key: np.array([interval[key] for interval in intervals]) for key in intervals[0]}
    if len(intervals) == 1:
        with _naming(f"{name}, settlement", window, first):
            return [settle(stage, known)]
    try:
        return [settle(stage, known)]
    except SolverError:  # go one by one, to name the interval
        return [
            _settle(stage, [interval], name, window, first + i)[0]
            for i, interval in enumerate(intervals)
        ]


@contextmanager
def _naming(name: str, window: Window, t: int) -> Iterator[None]:
    try:
        yield
    except StudyError as error:
        raise type(error)(f"{name}, interval {t} ({window.time[t]}): {error}.") from None
