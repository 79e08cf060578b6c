"""What a strategy returns, and how it is built."""

import hashlib
import json
import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.interval import Interval, window_of
from scenario_dispatch.strategies.quadrature.rule import Rule

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Scenarios:
    errors_mw: Floats  # (scenarios, series), or (scenarios,) if there is one series
    weights: Floats  # (scenarios,) not negative; used as they are, whatever their sum


Strategy = Callable[[Interval, np.random.Generator], Scenarios]
# Vectorised replications on the copper plate: errors, (replications, N, series), and weights.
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


def axes_finder(window: Window) -> Callable[[Interval, int], Floats] | None:
    """`Congestion.axes` on the network. The copper plate is spared its imports."""
    if not window.system.is_network:
        return None
    from scenario_dispatch.strategies.congestion import Congestion

    return Congestion(window).axes


def build_strategy(module: str, setup: Setup) -> Strategy:
    strategy: Strategy = import_module(f"scenario_dispatch.strategies.{module}").make(setup)
    return strategy


def batched_maker(
    module: str,
) -> Callable[[Setup, Sequence[np.random.Generator]], BatchedStrategy] | None:
    """A module's `make_batched`, if it has one, vectorises the replications on the copper plate.

    With one series it draws for each stream just what `make` would.
    """
    return getattr(import_module(f"scenario_dispatch.strategies.{module}"), "make_batched", None)


def batched_draws(
    streams: Sequence[np.random.Generator], draw: Callable[..., Floats], size: int
) -> Iterator[Floats]:
    """Each interval's draws, (streams, size, ...). Taking many intervals' at once changes none."""
    while True:
        yield from np.stack([draw(rng, (DRAWN_AT_ONCE, size)) for rng in streams], axis=1)


def unbatched(strategy: BatchedStrategy) -> Strategy:
    """Of a single stream."""
    return lambda interval, rng: Scenarios(*(values[0] for values in strategy(interval)))


def one_by_one(strategy: Strategy, streams: Sequence[np.random.Generator]) -> BatchedStrategy:
    """For a strategy that keeps no state, and does not look at the dispatch before."""

    def batched(interval: Interval) -> tuple[Floats, Floats]:
        drawn = [strategy(interval, rng) for rng in streams]
        return np.array([d.errors_mw for d in drawn]), np.array([d.weights for d in drawn])

    return batched


def checked(scenarios: Scenarios, interval: Interval) -> Scenarios:
    """With errors of shape (N, series), or else an error that says what is wrong."""
    plants = len(interval.series)
    errors_mw = np.asarray(scenarios.errors_mw, dtype=float)
    weights = np.asarray(scenarios.weights, dtype=float)
    if errors_mw.ndim == 1:
        errors_mw = errors_mw[:, None]
    if errors_mw.ndim == 2 and errors_mw.shape[1] < plants:
        errors_mw = _beyond_wind(errors_mw, interval)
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


def _beyond_wind(errors_mw: Floats, interval: Interval) -> Floats:
    """A strategy that was written for wind alone takes the other forecasts as they are."""
    window = window_of(interval)
    is_wind = window.quantity == "wind"
    if errors_mw.shape[1] != is_wind.sum():
        return errors_mw
    _warn_of_wind_alone(window.series)
    padded_mw = np.pad(errors_mw, [(0, 0), (0, len(window.series) - errors_mw.shape[1])])
    return np.where(is_wind, window.possible_errors_mw(interval.index, padded_mw), 0.0)


@cache
def _warn_of_wind_alone(series: tuple[str, ...]) -> None:
    log.warning(
        "A strategy gives errors for the wind alone, so it takes solar and load as forecast. Give "
        f"a column for each of `interval.series`, whose last is {series[-1]!r}."
    )


def stream(*identity: object) -> np.random.Generator:
    """Random numbers that depend on a run's identity, and on no other run."""
    digest = hashlib.sha256(json.dumps(identity).encode()).digest()
    return np.random.default_rng(int.from_bytes(digest))
