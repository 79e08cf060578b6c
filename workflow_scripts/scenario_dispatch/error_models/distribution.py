"""The distribution of one interval's errors: of their total, and of its split among the series."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.error_models.standard import (
    Points,
    clip_probability,
    draw_given_first,
    logit,
    standard_points,
    standard_quantile,
    tabulated_quantile,
)


@dataclass(frozen=True)
class Distribution(ABC):
    """The total may have any distribution. Given the total, the split follows a multivariate t.

    That t is `location_mw + factor_mw @ z`, where z is a standard t. The factor is rotated so that
    only `z[0]` changes the total, and the other coordinates move error between the series. Errors
    are returned as (scenarios, series), in MW.
    """

    df: float
    location_mw: Floats  # (series,)
    factor_mw: Floats  # (series, dimension): plants that share a series share a coordinate
    total_location_mw: float  # of that t
    total_scale_mw: float
    # The total error that a deterministic dispatch plans for. It is the median, or 0, as in the
    # paper, if the model is the same in every interval.
    planned_mw: float
    point_mw: float  # the total error at the forecast's own point

    @property
    def dimension(self) -> int:
        return int(self.factor_mw.shape[1])

    @abstractmethod
    def total_quantile(self, probability: Floats, *, many: bool = False) -> Floats:
        """The total error at each probability.

        `many` allows a method that is quicker over thousands of calls, and accurate to nine digits.
        """

    @abstractmethod
    def total_probability(self, error_mw: Floats) -> Floats:
        """The probability that the total error is below each of `error_mw`."""

    @abstractmethod
    def total_at(self, points: Points) -> Floats:
        """The total error that has the same probability as each standard point."""

    @abstractmethod
    def draws(self, rng: np.random.Generator, shape: int | tuple[int, ...]) -> Floats:
        """Random numbers for `total_of`. They are valid in any interval of the same model."""

    @abstractmethod
    def total_of(self, draws: Floats) -> Floats:
        """Convert the random numbers from `draws` to total errors."""

    @abstractmethod
    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """Draw `size` independent scenarios."""

    def quantile(self, probability: ArrayLike) -> Floats:
        """The errors whose total is at each quantile, with the most likely split."""
        return self._likeliest_split(self.total_quantile(np.atleast_1d(probability)))

    def point(self) -> Floats:
        """The errors at the forecast's own point. Persistence has none in any series."""
        if self.point_mw == 0:
            return np.zeros((1, len(self.location_mw)))
        return self._likeliest_split(np.array([self.point_mw]))

    def split_at_random(self, probability: Floats, rng: np.random.Generator) -> Floats:
        """Errors whose total is at each quantile, with a random split."""
        if self.dimension == 1:
            return self.quantile(probability)
        z = draw_given_first(self.df, self.dimension, standard_quantile(self.df, probability), rng)
        return self.at(Points(self.df, z))

    def from_unit_cube(self, uniform: Floats) -> Floats:
        """The errors at points of the unit cube. The first coordinate sets the total."""
        if self.dimension == 1:
            return self.quantile(uniform[:, 0])
        return self.at(Points(self.df, standard_points(self.df, uniform)))

    def at(self, points: Points) -> Floats:
        """The errors at points of the standard t."""
        between_series_mw = points.z[:, 1:] @ self.factor_mw[:, 1:].T
        return self._likeliest_split(self.total_at(points)) + between_series_mw

    def _likeliest_split(self, total_mw: Floats) -> Floats:
        share = self.factor_mw[:, 0] / self.total_scale_mw
        return np.asarray(self.location_mw + (total_mw - self.total_location_mw)[:, None] * share)


class StudentT(Distribution):
    """The total follows the multivariate t too."""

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
        z = draw_given_first(self.df, self.dimension, self.draws(rng, size), rng)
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
        log_odds = logit(clip_probability(probability))
        return np.asarray(np.interp(log_odds, self.log_odds, self.quantiles_mw))

    def total_probability(self, error_mw: Floats) -> Floats:
        # Outside the table the probability is 0 or 1. Log odds beyond 700 would overflow.
        log_odds = np.interp(error_mw, self.quantiles_mw, self.log_odds, left=-700, right=700)
        return np.asarray(1 / (1 + np.exp(-log_odds)))

    def total_at(self, points: Points) -> Floats:
        return self.total_quantile(points.probability)

    def draws(self, rng: np.random.Generator, shape: int | tuple[int, ...]) -> Floats:
        return rng.random(shape)

    def total_of(self, draws: Floats) -> Floats:
        return self.total_quantile(draws)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        return self.split_at_random(rng.random(size), rng)
