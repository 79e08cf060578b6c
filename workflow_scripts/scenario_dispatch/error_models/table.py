"""Stores a distribution that is not a t as quantiles on a common grid of probabilities.

Between the given quantiles, the value is linear in the log odds. Beyond them it continues with the
slope that it has over their outermost unit of log odds, which makes the tails exponential.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.error_models.standard import logit

LOG_ODDS = np.linspace(-12, 12, 241)
PROBABILITIES = 1 / (1 + np.exp(-LOG_ODDS))
# Up to this many given probabilities are added to the grid, so that their values are kept exactly.
MAX_ADDED_PROBABILITIES = 200


class QuantileRow(NamedTuple):
    """One interval's quantiles, at probabilities of its own."""

    probabilities: Floats  # rising
    values_mw: Floats


@dataclass(frozen=True)
class Table:
    log_odds: Floats  # (quantiles,)
    values_mw: Floats  # (intervals or 1, quantiles)
    given: Floats  # (intervals or 1, 2) the lowest and the highest probability that was given
    # (intervals or 1,) a point forecast that the quantiles were put around. Empty if there is none.
    point_mw: Floats = field(default_factory=lambda: np.zeros(0))

    @classmethod
    def none(cls) -> "Table":
        return cls(log_odds=np.zeros(0), values_mw=np.zeros((0, 0)), given=np.zeros((0, 2)))

    @classmethod
    def of(cls, rows: list[QuantileRow]) -> "Table":
        """Interpolate each interval's quantiles on the common grid."""
        all_given = np.unique(np.concatenate([probabilities for probabilities, _ in rows]))
        grid = LOG_ODDS
        if len(all_given) <= MAX_ADDED_PROBABILITIES:
            grid = np.union1d(LOG_ODDS, logit(all_given))
        values_mw = [_on_grid(grid, logit(probabilities), mw) for probabilities, mw in rows]
        given = [probabilities[[0, -1]] for probabilities, _ in rows]
        return cls(grid, np.array(values_mw), np.array(given))

    def quantile(self, probability: float) -> Floats:
        """That quantile of each interval, in MW."""
        log_odds = logit(probability)
        return np.array([np.interp(log_odds, self.log_odds, row) for row in self.values_mw])

    def negated(self) -> "Table":
        """The distribution of the value with its sign reversed."""
        values_mw, given = -self.values_mw[:, ::-1], 1 - self.given[:, ::-1]
        return Table(-self.log_odds[::-1], values_mw, given, -self.point_mw)

    def shifted(self, by_mw: Floats) -> "Table":
        """Add `by_mw`, which is (intervals,), to all the quantiles of each interval."""
        given = np.broadcast_to(self.given, (len(by_mw), 2))
        point_mw = self.point_mw + by_mw if self.point_mw.size else self.point_mw
        return Table(self.log_odds, self.values_mw + by_mw[:, None], given, point_mw)

    def own_point_mw(self) -> Floats:
        return self.point_mw if self.point_mw.size else self.quantile(0.5)


def sample_quantiles(sample_mw: Floats) -> QuantileRow:
    """Read a sample of n values as quantiles: the i-th lowest has the probability i / (n + 1)."""
    count = len(sample_mw)
    return QuantileRow(np.arange(1, count + 1) / (count + 1), np.sort(sample_mw))


def _on_grid(grid: Floats, log_odds: Floats, values_mw: Floats) -> Floats:
    result_mw = np.interp(grid, log_odds, values_mw)
    first, last = log_odds[0], log_odds[-1]
    width = min(last - first, 1.0)  # over which the slope of each tail is measured
    if width > 0:
        low_mw, high_mw = np.interp([first + width, last - width], log_odds, values_mw)
        result_mw += np.minimum(grid - first, 0) * (low_mw - values_mw[0]) / width
        result_mw += np.maximum(grid - last, 0) * (values_mw[-1] - high_mw) / width
    return np.asarray(result_mw)
