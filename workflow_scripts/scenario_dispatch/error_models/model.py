"""An error model: a distribution for each interval of a window."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from scenario_dispatch.arrays import Floats
from scenario_dispatch.error_models.distribution import Distribution, StudentT, Tabulated
from scenario_dispatch.error_models.table import Table


@dataclass(frozen=True)
class ErrorModel:
    """A multivariate t, whose total a table may replace. A single row serves every interval."""

    df: float
    location_mw: Floats  # (intervals or 1, series)
    factor_mw: Floats  # (intervals or 1, series, dimension)
    total: Table = field(default_factory=Table.none)
    lead: int = 1

    @classmethod
    def of_total(cls, df: float, location_mw: ArrayLike, scale_mw: ArrayLike) -> "ErrorModel":
        location, scale = np.asarray(location_mw, float), np.asarray(scale_mw, float)
        return cls(df, location.reshape(-1, 1), scale.reshape(-1, 1, 1))

    def shared_out(self, share: Floats) -> "ErrorModel":
        """From a model of distinct series to one of the plants. `share` is (series, plants)."""
        return ErrorModel(self.df, self.location_mw @ share, share.T @ self.factor_mw)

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
            self.location_mw[i],
            self.factor_mw[i],
            self.total_location_mw[i],
            self.total_scale_mw[i],
            self._planned_mw[k],
        )
        if not self.total.log_odds.size:
            return StudentT(*common)
        return Tabulated(*common, self.total.log_odds, self.total.values_mw[k])
