"""The standard t. Besides its own model, it gives coordinates to any distribution's nodes."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy  # loads `special` on first use, which many short jobs never reach

from scenario_dispatch.common.arrays import Floats


@dataclass(frozen=True)
class Points:
    """Points of a standard t. The first coordinate sets the total error's probability."""

    df: float
    z: Floats  # (points, dimension)

    @cached_property
    def probability(self) -> Floats:
        return np.asarray(scipy.special.stdtr(self.df, self.z[:, 0]))


def completed(df: float, dimension: int, first: Floats, rng: np.random.Generator) -> Floats:
    """Standard points with the given first coordinate, and the rest drawn given it."""
    if dimension == 1:
        return first[:, None]
    spread = np.sqrt((df + first**2) / rng.chisquare(df + 1, len(first)))
    rest = spread[:, None] * rng.standard_normal((len(first), dimension - 1))
    return np.column_stack([first, rest])


def unit_splits(
    df: float, dimension: int, rng: np.random.Generator, shape: tuple[int, ...]
) -> Floats:
    """Draws of the other coordinates, before `joined` widens them with the first."""
    normal = rng.standard_normal((*shape, dimension - 1))
    return np.asarray(normal / np.sqrt(rng.chisquare(df + 1, (*shape, 1))))


def joined(df: float, first: Floats, splits: Floats) -> Points:
    first = first.reshape(-1, 1)
    return Points(df, np.hstack([first, splits.reshape(len(first), -1) * np.sqrt(df + first**2)]))


def standard_quantile(df: float, probability: Floats) -> Floats:
    """The standard t's quantiles, kept finite at 0 and 1."""
    inside = np.minimum(np.maximum(probability, 1e-15), 1 - 1e-15)
    return np.asarray(scipy.special.stdtrit(df, inside))


@lru_cache(maxsize=4)
def tabulated_quantile(df: float) -> Callable[[Floats], Floats]:
    """`standard_quantile` to nine digits, and far quicker for many: asinh of it is cubic in the
    log odds, piece by piece.
    """
    step, count = 0.01, 3500
    tail = scipy.special.expit(-step * np.arange(count + 1))
    z = -scipy.special.stdtrit(df, tail)
    value, slope = (
        np.arcsinh(z),
        step * tail * (1 - tail) / np.exp(log_density(df, z)) / np.hypot(1, z),
    )
    rise, before, after = np.diff(value), slope[:-1], slope[1:]
    square, cube = 3 * rise - 2 * before - after, before + after - 2 * rise

    def quantile(probability: Floats) -> Floats:
        inside = np.minimum(np.maximum(probability, 1e-15), 1 - 1e-15)
        odds = np.log(inside / (1 - inside))
        i = (place := np.abs(odds) / step).astype(np.int64)
        x = place - i
        size = np.sinh(value[i] + x * (slope[i] + x * (square[i] + x * cube[i])))
        return np.asarray(np.copysign(size, odds))

    return quantile


def standard_points(df: float, uniform: Floats) -> Floats:
    """From the unit cube to the standard t, each coordinate by its quantile given those before."""
    points, squares = np.empty_like(uniform), np.full(len(uniform), df)
    for k, probability in enumerate(uniform.T):
        points[:, k] = standard_quantile(df + k, probability) * np.sqrt(squares / (df + k))
        squares += points[:, k] ** 2
    return points


def log_density(df: float, z: Floats) -> Floats:
    """Of the standard t in one dimension."""
    constant = -scipy.special.betaln(df / 2, 0.5) - 0.5 * np.log(df)
    return np.asarray(constant - (df + 1) / 2 * np.log1p(z**2 / df))


def log_likelihood(df: float, z: Floats) -> tuple[float, Floats, float]:
    """The mean of `log_density`, its slope in each `z`, and the mean's slope in log df."""
    share = z**2 / (df + z**2)
    by_df = scipy.special.digamma((df + 1) / 2) - scipy.special.digamma(df / 2) - 1 / df
    by_df += np.mean((df + 1) / df * share - np.log1p(z**2 / df))
    return float(log_density(df, z).mean()), -(df + 1) * z / (df + z**2), float(by_df * df / 2)
