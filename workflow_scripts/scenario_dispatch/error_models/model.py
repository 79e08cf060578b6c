"""An error model: a distribution for each interval of a window."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from scenario_dispatch.common.arrays import Bools, Floats
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.distribution import Distribution, StudentT, Tabulated
from scenario_dispatch.error_models.table import Table

# Solar's spread is multiplied by this at night. At zero, a model of solar alone would be singular.
AT_NIGHT = 1e-12


@dataclass(frozen=True)
class ErrorModel:
    """A multivariate t for each interval. See `Distribution` for the meaning of its arrays.

    An array with a single row applies to every interval.
    """

    df: float
    location_mw: Floats  # (intervals or 1, series)
    factor_mw: Floats  # (intervals or 1, series, dimension)
    total: Table = field(default_factory=Table.none)  # if not empty, it replaces the t's total
    lead: int = 1
    has_day_and_night_rows: bool = False  # it has a row for the day and one for the night
    # (intervals or 1,) the total error at the forecast's own point. If empty, that is the median.
    point_mw: Floats = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def of_total(cls, df: float, location_mw: ArrayLike, scale_mw: ArrayLike) -> "ErrorModel":
        """A t of one series."""
        return cls(
            df,
            location_mw=np.asarray(location_mw, float).reshape(-1, 1),
            factor_mw=np.asarray(scale_mw, float).reshape(-1, 1, 1),
        )

    @classmethod
    def without_error(cls, window: Window) -> "ErrorModel":
        """For the baselines that use no model."""
        series = len(window.series)
        location_mw, factor_mw = np.zeros((1, series)), np.zeros((1, series, series))
        return cls(np.inf, location_mw, factor_mw, lead=window.observed.lead)

    def split_among_plants(self, share: Floats) -> "ErrorModel":
        """Divide each series' error among its plants. `share` is (series, plants)."""
        return ErrorModel(self.df, self.location_mw @ share, share.T @ self.factor_mw)

    def rotated(self) -> "ErrorModel":
        """The same t, with its factor rotated so that only the first coordinate moves the total."""
        towards_total = self.factor_mw.sum(axis=1)
        # A Householder reflection, in its stable form, takes the first axis to that direction.
        sign = np.where(towards_total[:, 0] >= 0, 1.0, -1.0)
        normal = towards_total / np.linalg.norm(towards_total, axis=1)[:, None]
        normal[:, 0] += sign
        outer = normal[:, :, None] * normal[:, None, :] / (normal**2).sum(axis=1)[:, None, None]
        rotation = -sign[:, None, None] * (np.eye(normal.shape[1]) - 2 * outer)
        return replace(self, factor_mw=self.factor_mw @ rotation)

    def for_window(self, is_night: Bools) -> "ErrorModel":
        """Give each interval of a window the row for the day or the row for the night."""
        if not self.has_day_and_night_rows:
            return self
        row = is_night.astype(int)
        return replace(
            self,
            location_mw=self.location_mw[row],
            factor_mw=self.factor_mw[row],
            has_day_and_night_rows=False,
        )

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
    def _median_mw(self) -> Floats:
        return self.total.quantile(0.5) if self.total.log_odds.size else self.total_location_mw

    def at(self, interval: int) -> Distribution:
        """The distribution of one interval.

        Its arrays are copies. Through a view, a strategy could read the rows of later intervals,
        which reveal the actual values.
        """
        row = interval if len(self.location_mw) > 1 else 0
        varies = len(self._median_mw) > 1
        total_row = interval if varies else 0
        point_mw = self.point_mw if self.point_mw.size else self._median_mw
        kind: Callable[..., Distribution] = StudentT
        if self.total.log_odds.size:
            quantiles_mw = self.total.values_mw[total_row].copy()
            kind = partial(Tabulated, log_odds=self.total.log_odds, quantiles_mw=quantiles_mw)
        return kind(
            df=self.df,
            location_mw=self.location_mw[row].copy(),
            factor_mw=self.factor_mw[row].copy(),
            total_location_mw=self.total_location_mw[row],
            total_scale_mw=self.total_scale_mw[row],
            planned_mw=self._median_mw[total_row] if varies else 0.0,
            point_mw=point_mw[interval if len(point_mw) > 1 else 0],
        )
