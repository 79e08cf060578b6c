"""An error model: a distribution for each interval of a window."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.error_models.distribution import Distribution, StudentT, Tabulated
from scenario_dispatch.error_models.table import Table

# What is left of solar's spread at night. With none at all, solar alone would have no distribution.
AT_NIGHT = 1e-12


@dataclass(frozen=True)
class ErrorModel:
    """A multivariate t, whose total a table may replace. A single row serves every interval."""

    df: float
    location_mw: Floats  # (intervals or 1, series)
    factor_mw: Floats  # (intervals or 1, series, dimension)
    total: Table = field(default_factory=Table.none)
    lead: int = 1
    is_by_daylight: bool = False  # it has a row for the day and one for the night

    @classmethod
    def of_total(cls, df: float, location_mw: ArrayLike, scale_mw: ArrayLike) -> "ErrorModel":
        location, scale = np.asarray(location_mw, float), np.asarray(scale_mw, float)
        return cls(df, location.reshape(-1, 1), scale.reshape(-1, 1, 1))

    def shared_out(self, share: Floats) -> "ErrorModel":
        """From a model of distinct series to one of the plants. `share` is (series, plants)."""
        return ErrorModel(self.df, self.location_mw @ share, share.T @ self.factor_mw)

    def turned(self) -> "ErrorModel":
        """The same t, with its factor turned so that the first coordinate alone moves the total."""
        towards_total = self.factor_mw.sum(axis=1)
        # A Householder reflection, in its stable form, takes the first axis to that direction.
        sign = np.where(towards_total[:, 0] >= 0, 1.0, -1.0)
        normal = towards_total / np.linalg.norm(towards_total, axis=1)[:, None]
        normal[:, 0] += sign
        outer = normal[:, :, None] * normal[:, None, :] / (normal**2).sum(axis=1)[:, None, None]
        turn = -sign[:, None, None] * (np.eye(normal.shape[1]) - 2 * outer)
        return replace(self, factor_mw=self.factor_mw @ turn)

    def through(self, is_night: Bools) -> "ErrorModel":
        """For a window with those intervals of night."""
        if not self.is_by_daylight:
            return self
        row = is_night.astype(int)
        rows = {"location_mw": self.location_mw[row], "factor_mw": self.factor_mw[row]}
        return replace(self, is_by_daylight=False, **rows)

    @property
    def rows(self) -> int:
        return max(len(self.location_mw), len(self.total.values_mw))

    @cached_property
    def total_location_mw(self) -> Floats:
        return np.asarray(self.location_mw.sum(axis=1))

    @cached_property
    def total_scale_mw(self) -> Floats:
        return np.asarray(self.factor_mw[:, :, 0].sum(axis=1))

    @cached_property
    def _planned_mw(self) -> Floats:
        median_mw = self.total.quantile(0.5) if self.total.log_odds.size else self.total_location_mw
        return median_mw if len(median_mw) > 1 else np.zeros(1)

    def at(self, interval: int) -> Distribution:
        i, k = (interval if len(rows) > 1 else 0 for rows in (self.location_mw, self._planned_mw))
        common = (
            self.df,
            self.location_mw[i].copy(),  # a view would lead to later intervals, and so to the truth
            self.factor_mw[i].copy(),
            self.total_location_mw[i],
            self.total_scale_mw[i],
            self._planned_mw[k],
        )
        if not self.total.log_odds.size:
            return StudentT(*common)
        return Tabulated(*common, self.total.log_odds, self.total.values_mw[k].copy())
