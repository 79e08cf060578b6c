"""What a strategy is given and returns, and how it is built."""

import hashlib
import json
import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.quadrature.rule import Rule

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Scenarios:
    errors_mw: Floats  # (scenarios, series), or (scenarios,) if there is one series
    weights: Floats  # (scenarios,) not negative; used as they are, whatever their sum


Strategy = Callable[[Interval, np.random.Generator], Scenarios]
# The scenarios of all the hours that one commitment looks at.
DayStrategy = Callable[[Sequence[Interval], np.random.Generator], list[Scenarios]]


@dataclass(frozen=True)
class Setup:
    """What a built-in strategy is made from. Its module has `make(setup, **options)`."""

    window: Window
    costs: Costs
    size: int = 1  # N
    options: Mapping[str, Any] = field(default_factory=dict)  # its section of the config
    rule: Rule | None = None  # its cached nodes, if it has any


def strategy_module(module: str) -> ModuleType:
    return import_module(f"scenario_dispatch.strategies.{module}")


def build_strategy(module: str, setup: Setup) -> Strategy:
    strategy: Strategy = strategy_module(module).make(setup, **setup.options)
    return strategy


def axes_finder(window: Window) -> Callable[[Interval, int], Floats] | None:
    """Return `Congestion.axes`, or None for a grid of one bus, which then skips its imports.

    A commitment has none either, because its paths must keep their rank from hour to hour.
    """
    if len(window.system.buses.name) == 1 or window.observed.decides_daily:
        return None
    from scenario_dispatch.strategies.congestion import Congestion

    return Congestion(window).axes


def checked(scenarios: Scenarios, interval: Interval) -> Scenarios:
    """Return the scenarios with errors of shape (N, series), or say what is wrong with them."""
    series = len(interval.series)
    errors_mw = np.asarray(scenarios.errors_mw, dtype=float)
    weights = np.asarray(scenarios.weights, dtype=float)
    if errors_mw.ndim == 1:
        errors_mw = errors_mw[:, None]
    if errors_mw.ndim == 2 and errors_mw.shape[1] < series:
        errors_mw = _padded_if_wind_alone(errors_mw, interval)
    if weights.ndim != 1 or not weights.size or errors_mw.shape != (weights.size, series):
        raise StudyError(
            f"the strategy gave errors of shape {errors_mw.shape} and weights of shape "
            f"{weights.shape}. It must give (N, {series}) and (N,)"
        )
    if np.isnan(errors_mw.min()) or not (weights.min() >= 0 and 0 < weights.max() < np.inf):
        raise StudyError(
            "the strategy must give errors that are numbers, and finite weights that are not "
            "negative and not all zero"
        )
    return Scenarios(errors_mw, weights)


def _padded_if_wind_alone(errors_mw: Floats, interval: Interval) -> Floats:
    """If a strategy gives errors for the wind alone, give solar and load an error of zero."""
    is_wind = interval.quantity == "wind"
    if errors_mw.shape[1] != is_wind.sum():
        return errors_mw
    _warn_of_wind_alone(interval.series)
    padded_mw = np.pad(errors_mw, [(0, 0), (0, len(interval.series) - errors_mw.shape[1])])
    return np.where(is_wind, interval.possible_errors_mw(padded_mw), 0.0)


@cache
def _warn_of_wind_alone(series: tuple[str, ...]) -> None:
    log.warning(
        "A strategy gives errors for the wind alone, so it takes solar and load as forecast. Give "
        f"a column for each of `interval.series`, whose last is {series[-1]!r}."
    )


def stream(*identity: object) -> np.random.Generator:
    """Return random numbers that depend on a run's identity, and on no other run."""
    digest = hashlib.sha256(json.dumps(identity).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))


# The random numbers of each replication, by its number from 0. A strategy that is not random has
# one run, under None.
Streams = Mapping[int | None, np.random.Generator]


def streams_of(name: str, seed: int | None, replications: int | None) -> Streams:
    """Give each replication random numbers that depend on no other run."""
    numbers: list[int | None] = list(range(replications)) if replications else [None]
    return {number: stream(seed, name, number) for number in numbers}
