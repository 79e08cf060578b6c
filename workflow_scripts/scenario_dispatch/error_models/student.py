"""Student's t over the wind plants, and its course through a window."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy  # loads `special` on first use, which many short jobs never reach
from numpy.typing import ArrayLike

from scenario_dispatch.arrays import Floats


@dataclass(frozen=True)
class StudentT:
    """One interval's errors: `location_mw + factor_mw @ z`, with `z` a standard multivariate t.

    The factor is turned so that `z[0]` alone moves the total error. The other coordinates only
    shift error between plants. On the copper plate there is one plant, so `z` has one.
    """

    df: float
    location_mw: Floats  # (plants,)
    factor_mw: Floats  # (plants, dimension): plants that share a series share a coordinate
    total_location_mw: float
    total_scale_mw: float
    # The total error that a deterministic dispatch plans for. The fixed model leaves it at 0, as
    # the paper does; a location that moves with each interval is a better forecast.
    planned_mw: float = 0.0

    @property
    def dimension(self) -> int:
        return int(self.factor_mw.shape[1])

    def from_standard(self, z: Floats) -> Floats:
        """Errors in MW, (scenarios, plants), from standard points, (scenarios, dimension)."""
        return self.location_mw + z @ self.factor_mw.T

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """Independent draws, (size, plants)."""
        return self.from_standard(self.complete(rng.standard_t(self.df, size), rng))

    def quantile(self, probability: ArrayLike) -> Floats:
        """The likeliest errors, (scenarios, plants), whose total is at each quantile."""
        first = standard_quantile(self.df, np.atleast_1d(probability))
        return self.location_mw + first[:, None] * self.factor_mw[:, 0]

    def complete(self, first: Floats, rng: np.random.Generator) -> Floats:
        """Standard points with the given first coordinate, and the rest drawn given it."""
        if self.dimension == 1:
            return first[:, None]
        spread = np.sqrt((self.df + first**2) / rng.chisquare(self.df + 1, len(first)))
        rest = spread[:, None] * rng.standard_normal((len(first), self.dimension - 1))
        return np.column_stack([first, rest])


@dataclass(frozen=True)
class ErrorModel:
    """A t for each interval of a window. A single row serves every interval."""

    df: float
    location_mw: Floats  # (intervals or 1, plants)
    factor_mw: Floats  # (intervals or 1, plants, dimension)

    @classmethod
    def of_total(cls, df: float, location_mw: ArrayLike, scale_mw: ArrayLike) -> "ErrorModel":
        location, scale = np.asarray(location_mw, float), np.asarray(scale_mw, float)
        return cls(df, location.reshape(-1, 1), scale.reshape(-1, 1, 1))

    def shared_out(self, share: Floats) -> "ErrorModel":
        """From a model of distinct series to one of the plants. `share` is (series, plants)."""
        return ErrorModel(self.df, self.location_mw @ share, share.T @ self.factor_mw)

    @cached_property
    def total_location_mw(self) -> Floats:
        return np.asarray(self.location_mw.sum(axis=1))

    @cached_property
    def total_scale_mw(self) -> Floats:
        return np.asarray(self.factor_mw[:, :, 0].sum(axis=1))

    def at(self, interval: int) -> StudentT:
        moves = len(self.location_mw) > 1
        i = interval if moves else 0
        return StudentT(
            self.df,
            self.location_mw[i],
            self.factor_mw[i],
            self.total_location_mw[i],
            self.total_scale_mw[i],
            self.total_location_mw[i] if moves else 0.0,
        )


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
