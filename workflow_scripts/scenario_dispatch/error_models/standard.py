"""The standard Student's t: its quantiles, density and random points.

It is the basis of the t models. It also gives the coordinates in which the nodes of any other
distribution are stored.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy  # loads `special` and `stats` on first use, which many short jobs never reach

from scenario_dispatch.common.arrays import Floats


@dataclass(frozen=True)
class Points:
    """Points of a standard t. The first coordinate sets the total error's probability."""

    df: float
    z: Floats  # (points, dimension)

    @cached_property
    def probability(self) -> Floats:
        return np.asarray(scipy.special.stdtr(self.df, self.z[:, 0]))


@dataclass(frozen=True)
class LogLikelihood:
    mean: float  # of the log density over the sample
    slope_in_z: Floats  # of each point's log density
    slope_in_log_df: float  # of the mean


def logit(probability: Floats | float) -> Floats:
    """The log odds of a probability."""
    return np.asarray(np.log(probability / (1 - probability)))


def clip_probability(probability: Floats) -> Floats:
    """Move 0 and 1 slightly inwards, so that their quantiles are finite."""
    return np.minimum(np.maximum(probability, 1e-15), 1 - 1e-15)


def draw_given_first(df: float, dimension: int, first: Floats, rng: np.random.Generator) -> Floats:
    """Points whose first coordinate is `first`, with the others drawn conditionally on it."""
    if dimension == 1:
        return first[:, None]
    spread = np.sqrt((df + first**2) / rng.chisquare(df + 1, len(first)))
    rest = spread[:, None] * rng.standard_normal((len(first), dimension - 1))
    return np.column_stack([first, rest])


def draw_splits(
    df: float, dimension: int, rng: np.random.Generator, shape: tuple[int, ...]
) -> Floats:
    """Draw all coordinates but the first. `joined` scales them once the first is known."""
    normal = rng.standard_normal((*shape, dimension - 1))
    return np.asarray(normal / np.sqrt(rng.chisquare(df + 1, (*shape, 1))))


def joined(df: float, first: Floats, splits: Floats) -> Points:
    """Points from their first coordinate and from draws of `draw_splits`."""
    first = first.reshape(-1, 1)
    rest = splits.reshape(len(first), -1) * np.sqrt(df + first**2)
    return Points(df, np.hstack([first, rest]))


def standard_quantile(df: float, probability: Floats) -> Floats:
    """The standard t's quantiles, kept finite at 0 and 1."""
    return np.asarray(scipy.special.stdtrit(df, clip_probability(probability)))


@lru_cache(maxsize=4)
def tabulated_quantile(df: float) -> Callable[[Floats], Floats]:
    """A function that matches `standard_quantile` to nine digits, and is far quicker.

    It interpolates asinh of the quantile in the log odds, with a cubic Hermite spline. The t is
    symmetric, so the table covers one half.
    """
    step = 0.01  # in log odds
    tail = scipy.special.expit(-step * np.arange(3501))
    z = -scipy.special.stdtrit(df, tail)
    value = np.arcsinh(z)
    slope = step * tail * (1 - tail) / np.exp(log_density(df, z)) / np.hypot(1, z)
    rise = np.diff(value)
    quadratic = 3 * rise - 2 * slope[:-1] - slope[1:]
    cubic = slope[:-1] + slope[1:] - 2 * rise

    def quantile(probability: Floats) -> Floats:
        log_odds = logit(clip_probability(probability))
        position = np.abs(log_odds) / step
        i = position.astype(np.int64)
        x = position - i
        size = np.sinh(value[i] + x * (slope[i] + x * (quadratic[i] + x * cubic[i])))
        return np.asarray(np.copysign(size, log_odds))

    return quantile


def standard_points(df: float, uniform: Floats) -> Floats:
    """Map points of the unit cube to the standard t.

    Each coordinate is a quantile of its distribution given the coordinates before it.
    """
    points = np.empty_like(uniform)
    squares = np.full(len(uniform), df)
    for k, probability in enumerate(uniform.T):
        points[:, k] = standard_quantile(df + k, probability) * np.sqrt(squares / (df + k))
        squares += points[:, k] ** 2
    return points


def sobol_points(df: float, dimension: int, count: int) -> Floats:
    """An evenly spread sample of the standard t that depends on no seed.

    Sobol's sequence starts at 0, so it is moved by half a step.
    """
    uniform = scipy.stats.qmc.Sobol(dimension, scramble=False).random(count) + 0.5 / count
    return standard_points(df, uniform)


def log_density(df: float, z: Floats) -> Floats:
    """The log density of the standard t in one dimension."""
    constant = -scipy.special.betaln(df / 2, 0.5) - 0.5 * np.log(df)
    return np.asarray(constant - (df + 1) / 2 * np.log1p(z**2 / df))


def log_likelihood(df: float, z: Floats) -> LogLikelihood:
    """The mean log density of the sample `z`, with the derivatives that a fit needs."""
    share = z**2 / (df + z**2)
    twice_slope = scipy.special.digamma((df + 1) / 2) - scipy.special.digamma(df / 2) - 1 / df
    twice_slope += np.mean((df + 1) / df * share - np.log1p(z**2 / df))
    return LogLikelihood(
        mean=float(log_density(df, z).mean()),
        slope_in_z=-(df + 1) * z / (df + z**2),
        slope_in_log_df=float(twice_slope * df / 2),
    )
