"""One interval's errors, as strategies see them: a total, and its split among the series."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.error_models.standard import (
    Points,
    completed,
    standard_points,
    standard_quantile,
    tabulated_quantile,
)


@dataclass(frozen=True)
class Distribution(ABC):
    """The total may have any distribution. Given the total, the split is a multivariate t's.

    That t is `location_mw + factor_mw @ z`. Its factor is turned so that `z[0]` alone moves the
    total, and the other coordinates only shift error between the series. Errors are returned as
    (scenarios, series).
    """

    df: float
    location_mw: Floats  # (series,)
    factor_mw: Floats  # (series, dimension): plants that share a series share a coordinate
    total_location_mw: float  # of that t
    total_scale_mw: float
    # The total error that a deterministic dispatch plans for. A model that is the same in every
    # interval leaves it at 0, as the paper does; a median that moves is a better forecast.
    planned_mw: float

    @property
    def dimension(self) -> int:
        return int(self.factor_mw.shape[1])

    @abstractmethod
    def total_quantile(self, probability: Floats, *, many: bool = False) -> Floats:
        """`many` allows a way that is quicker for thousands of calls, and good to nine digits."""

    @abstractmethod
    def total_probability(self, error_mw: Floats) -> Floats:
        """The chance of a total error below each."""

    @abstractmethod
    def total_at(self, points: Points) -> Floats: ...

    @abstractmethod
    def draws(self, rng: np.random.Generator, shape: int | tuple[int, ...]) -> Floats:
        """Random numbers for `total_of`. They serve any interval of the same model."""

    @abstractmethod
    def total_of(self, draws: Floats) -> Floats: ...

    @abstractmethod
    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """Independent draws."""

    def quantile(self, probability: ArrayLike) -> Floats:
        """The likeliest errors whose total is at each quantile."""
        return self._split(self.total_quantile(np.atleast_1d(probability)))

    def split_at_random(self, probability: Floats, rng: np.random.Generator) -> Floats:
        """Errors whose total is at each quantile, with a split that is drawn given it."""
        if self.dimension == 1:
            return self.quantile(probability)
        z = completed(self.df, self.dimension, standard_quantile(self.df, probability), rng)
        return self.at(Points(self.df, z))

    def from_unit_cube(self, uniform: Floats) -> Floats:
        """The first coordinate is the total's probability."""
        if self.dimension == 1:
            return self.quantile(uniform[:, 0])
        return self.at(Points(self.df, standard_points(self.df, uniform)))

    def at(self, points: Points) -> Floats:
        return self._split(self.total_at(points)) + points.z[:, 1:] @ self.factor_mw[:, 1:].T

    def _split(self, total_mw: Floats) -> Floats:
        share = self.factor_mw[:, 0] / self.total_scale_mw
        return np.asarray(self.location_mw + (total_mw - self.total_location_mw)[:, None] * share)


class StudentT(Distribution):
    """The total is that t's own."""

    def total_quantile(self, probability: Floats, *, many: bool = False) -> Floats:
        if many:
            return self.total_of(tabulated_quantile(self.df)(probability))
        return self.total_of(standard_quantile(self.df, probability))

    def total_probability(self, error_mw: Floats) -> Floats:
        z = (error_mw - self.total_location_mw) / self.total_scale_mw
        return np.asarray(scipy.special.stdtr(self.df, z))

    def total_at(self, points: Points) -> Floats:
        return self.total_of(points.z[:, 0])

    def draws(self, rng: np.random.Generator, shape: int | tuple[int, ...]) -> Floats:
        return rng.standard_t(self.df, shape)

    def total_of(self, draws: Floats) -> Floats:
        return self.total_location_mw + self.total_scale_mw * draws

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        z = completed(self.df, self.dimension, self.draws(rng, size), rng)
        return self.at(Points(self.df, z))

    def quantile(self, probability: ArrayLike) -> Floats:
        first = standard_quantile(self.df, np.atleast_1d(probability))
        return self.location_mw + first[:, None] * self.factor_mw[:, 0]

    def at(self, points: Points) -> Floats:
        return self.location_mw + points.z @ self.factor_mw.T


@dataclass(frozen=True)
class Tabulated(Distribution):
    """The total is given by its quantiles, and is linear in the log odds between them."""

    log_odds: Floats  # (quantiles,) rising
    quantiles_mw: Floats

    def total_quantile(self, probability: Floats, *, many: bool = False) -> Floats:
        inside = np.minimum(np.maximum(probability, 1e-15), 1 - 1e-15)
        return np.asarray(
            np.interp(np.log(inside / (1 - inside)), self.log_odds, self.quantiles_mw)
        )

    def total_probability(self, error_mw: Floats) -> Floats:
        log_odds = np.interp(error_mw, self.quantiles_mw, self.log_odds, -700, 700)
        return np.asarray(1 / (1 + np.exp(-log_odds)))

    def total_at(self, points: Points) -> Floats:
        return self.total_quantile(points.probability)

    def draws(self, rng: np.random.Generator, shape: int | tuple[int, ...]) -> Floats:
        return rng.random(shape)

    def total_of(self, draws: Floats) -> Floats:
        return self.total_quantile(draws)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self.split_at_random(rng.random(size), rng)
