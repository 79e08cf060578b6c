"""What a strategy is given and what it returns."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

import numpy as np

from scenario_dispatch.arrays import Floats
from scenario_dispatch.error_models.distribution import Distribution
from scenario_dispatch.errors import StudyError
from scenario_dispatch.merit_order import Supply, deterministic_mw
from scenario_dispatch.quadrature.rule import Rule
from scenario_dispatch.system import Costs
from scenario_dispatch.window import Window


@dataclass(frozen=True)
class Scenarios:
    errors_mw: Floats  # (scenarios, plants), or (scenarios,) on the copper plate
    weights: Floats  # (scenarios,) not negative; used as they are, whatever their sum


@dataclass(frozen=True)
class Interval:
    """What is known when an interval is dispatched."""

    index: int  # within the window
    load_mw: float  # of the whole system
    forecast_mw: Floats  # (plants,)
    capacity_mw: Floats  # (plants,)
    errors: Distribution
    costs: Costs
    _window: Window
    _previous_mw: Floats | None  # (units,), or (replications, units) when they are vectorised

    @property
    def time(self) -> np.datetime64:
        """When it starts, in the system's standard time."""
        return np.datetime64(self._window.time[self.index])

    @property
    def past_wind_mw(self) -> Floats:
        """(intervals, plants) up to `lead_intervals` before this one, read-only. NaN in gaps."""
        return self._window.wind_before_mw(self.index)

    @property
    def total_range_mw(self) -> tuple[float, float]:
        """The least and the most that the total error can be."""
        forecast_mw = float(self.forecast_mw.sum())
        return -forecast_mw, float(self.capacity_mw.sum()) - forecast_mw

    def limits_mw(self) -> tuple[Floats, Floats]:
        """What the units can reach in this interval, within their limits and ramps."""
        window = self._window
        lower_mw, upper_mw = window.min_mw[self.index], window.max_mw[self.index]
        if self._previous_mw is not None:
            lower_mw = np.maximum(lower_mw, self._previous_mw - window.ramp_mw)
            upper_mw = np.minimum(upper_mw, self._previous_mw + window.ramp_mw)
        return lower_mw, upper_mw

    def supply(self) -> Supply:
        return Supply.of(self._window.system.units.cost_per_mwh, *self.limits_mw())

    def deterministic_mw(self) -> Floats:
        """The total of x*, the optimal dispatch of the flattened system if the forecast holds."""
        wind_mw = self.forecast_mw.sum() + self.errors.planned_mw
        wind_mw = min(max(wind_mw, 0.0), self.capacity_mw.sum())
        unit_cost = self._window.system.units.cost_per_mwh
        return deterministic_mw(unit_cost, self.limits_mw(), self.load_mw, wind_mw, self.costs)

    def available_mw(self, errors_mw: Floats) -> Floats:
        """The wind in each scenario, which can be neither negative nor above capacity."""
        return np.minimum(np.maximum(self.forecast_mw + errors_mw, 0.0), self.capacity_mw)


Strategy = Callable[[Interval, np.random.Generator], Scenarios]
# Vectorised replications on the copper plate: their errors and weights, each (replications, N).
BatchedStrategy = Callable[[Interval], tuple[Floats, Floats]]
DRAWN_AT_ONCE = 48


@dataclass(frozen=True)
class Setup:
    """What a strategy module's `make` may draw on."""

    window: Window
    costs: Costs
    size: int = 1
    options: Mapping[str, Any] = field(default_factory=dict)  # its own section of the config
    rule: Rule | None = None


def build_strategy(module: str, setup: Setup) -> Strategy:
    strategy: Strategy = import_module(f"scenario_dispatch.strategies.{module}").make(setup)
    return strategy


def batched_maker(
    module: str,
) -> Callable[[Setup, Sequence[np.random.Generator]], BatchedStrategy] | None:
    """A module's `make_batched`, if it has one, draws for each stream just what `make` would."""
    return getattr(import_module(f"scenario_dispatch.strategies.{module}"), "make_batched", None)


def batched_draws(
    streams: Sequence[np.random.Generator], draw: Callable[..., Floats], size: int
) -> Iterator[Floats]:
    """Each interval's draws, (streams, size). Taking many intervals' at once changes none."""
    while True:
        yield from np.stack([draw(rng, (DRAWN_AT_ONCE, size)) for rng in streams], axis=1)


def one_by_one(strategy: Strategy, streams: Sequence[np.random.Generator]) -> BatchedStrategy:
    """For a strategy that keeps no state, and does not look at the dispatch before."""

    def batched(interval: Interval) -> tuple[Floats, Floats]:
        drawn = [strategy(interval, rng) for rng in streams]
        return np.array([d.errors_mw[:, 0] for d in drawn]), np.array([d.weights for d in drawn])

    return batched


def checked(scenarios: Scenarios, plants: int) -> Scenarios:
    """With errors of shape (N, plants), or else an error that says what is wrong."""
    errors_mw = np.asarray(scenarios.errors_mw, dtype=float)
    weights = np.asarray(scenarios.weights, dtype=float)
    if errors_mw.ndim == 1:
        errors_mw = errors_mw[:, None]
    if weights.ndim != 1 or not weights.size or errors_mw.shape != (weights.size, plants):
        raise StudyError(
            f"the strategy gave errors of shape {errors_mw.shape} and weights of shape "
            f"{weights.shape}. It must give (N, {plants}) and (N,)"
        )
    if np.isnan(errors_mw.min()) or not (weights.min() >= 0 and 0 < weights.max() < np.inf):
        raise StudyError(
            "the strategy must give errors that are numbers, and finite weights that are not "
            "negative and not all zero"
        )
    return Scenarios(errors_mw, weights)


def interval_at(
    window: Window,
    index: int,
    errors: Distribution,
    costs: Costs,
    previous_mw: Floats | None = None,
) -> Interval:
    """Without a previous dispatch, no ramp limit applies."""
    load_mw, forecast_mw = window.total_load_mw[index], window.forecast_mw[index]
    return Interval(
        index, load_mw, forecast_mw, window.capacity_mw, errors, costs, window, previous_mw
    )


def stream(*identity: object) -> np.random.Generator:
    """Random numbers that depend on a run's identity, and on no other run."""
    digest = hashlib.sha256(json.dumps(identity).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))
