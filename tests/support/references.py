"""The dispatch worked out in other ways than the library's."""

from dataclasses import dataclass

import numpy as np
import pyomo.environ as pyo

import scenario_dispatch as sd
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.dispatch.cell import CellTask, run_cell
from scenario_dispatch.dispatch.extensions import extensions_for
from scenario_dispatch.dispatch.inputs import dispatch_inputs
from scenario_dispatch.dispatch.model import build_model
from scenario_dispatch.dispatch.solvers import problem
from scenario_dispatch.strategies.base import streams_of
from scenario_dispatch.strategies.outcomes import Outcomes
from support.systems import simulate


@dataclass(frozen=True)
class Seen:
    """What one interval's dispatch was asked."""

    index: int
    previous_mw: np.ndarray | None
    available_mw: np.ndarray
    weights: np.ndarray
    load_error_mw: np.ndarray

    def inputs(self, window, costs):
        outcomes = Outcomes(self.available_mw, self.load_error_mw, self.weights)
        extensions = extensions_for(window.system, costs)
        return dispatch_inputs(window, self.index, outcomes, self.previous_mw, extensions)

    def limits_mw(self, window):
        low, high = window.min_mw[self.index], window.max_mw[self.index]
        if self.previous_mw is None:
            return low, high
        reach = self.previous_mw - window.ramp_mw, self.previous_mw + window.ramp_mw
        return np.maximum(low, reach[0]), np.minimum(high, reach[1])


def recording(strategy):
    seen = []

    def recorded(interval, rng):
        scenarios = strategy(interval, rng)
        errors_mw = np.reshape(scenarios.errors_mw, (len(scenarios.weights), -1))
        outcomes = interval.outcomes(errors_mw, scenarios.weights)
        seen.append(
            Seen(
                interval.index,
                interval.previous_mw,
                outcomes.available_mw,
                outcomes.weights,
                outcomes.load_error_mw,
            )
        )
        return scenarios

    return recorded, seen


def objective_per_hour(run, window):
    return (run.first_stage_cost + run.expected_second_stage_cost) / window.hours


def loss(residual_mw, wind_mw, costs):
    """The recourse, as the best of the corners of its feasible range."""
    return min(
        costs.wind * used
        + costs.spill * (wind_mw - used)
        + costs.loss_of_load * max(residual_mw - used, 0)
        + costs.excess * max(used - residual_mw, 0)
        for used in (0, wind_mw, min(max(residual_mw, 0), wind_mw))
    )


def merit_order(cost, low, high, load_mw, winds_mw, weights, costs):
    """The optimum and its dispatch, without an LP: it is convex, so it lies on a breakpoint."""

    def fill(total_mw):
        dispatch = np.array(low)
        for g in np.argsort(cost):
            dispatch[g] += np.clip(total_mw - dispatch.sum(), 0, high[g] - low[g])
        return dispatch

    def value(dispatch):
        losses = [loss(load_mw - dispatch.sum(), wind, costs) for wind in winds_mw]
        return cost @ dispatch + np.dot(weights, losses)

    steps = low.sum() + np.cumsum((high - low)[np.argsort(cost)])
    best = min(map(fill, [low.sum(), *steps, load_mw, *(load_mw - winds_mw)]), key=value)
    return value(best), best


def fresh_solve(window, costs, seen, lines=None):
    """The library's Pyomo model, built anew and solved by Pyomo; by default with every line."""
    system = window.system
    if lines is None:
        lines = np.flatnonzero(np.isfinite(system.lines.rating_mw)).tolist()
    model = build_model(system, Grid.of(system), costs, len(seen.weights), lines)
    for name, values in seen.inputs(window, costs).items():
        for variable, value in zip(model.component(name).values(), values.ravel(), strict=True):
            variable.fix(float(value))
    model.weight.store_values(dict(enumerate(map(float, seen.weights))))
    solver = pyo.SolverFactory("appsi_highs")
    solver.highs_options["threads"] = 1
    pyo.assert_optimal_termination(solver.solve(model))
    return pyo.value(model.objective - model.tie_break)


def with_addition(monkeypatch, add):
    build = problem.build_model

    def extended(*arguments):
        add(built := build(*arguments))
        return built

    monkeypatch.setattr(problem, "build_model", extended)


def regret(window, model, name, size=5):
    best, ours = (simulate(window, model, sd.make_strategy(n, size)) for n in ("perfect", name))
    return ours.total_cost - best.total_cost


def task_of(setup, module, model, replications=None, solver="auto", is_edited=None):
    streams = streams_of("c", 0, replications)
    return CellTask("c", setup, module, model, streams, module == "perfect", solver, is_edited)


def cell_runs(*arguments, **options):
    """The runs of a `task_of`, and the simulator that made them."""
    replications = []
    _, simulator = run_cell(task_of(*arguments, **options), replications.append)
    return [one.run for one in replications], simulator
