"""Quantiles on a common grid of probabilities, which is how any distribution but the t is kept.

Between the given quantiles, the value is linear in the log odds. Beyond them it goes on with the
slope of their outermost unit of log odds, which makes the tails exponential.
"""

from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Floats

LOG_ODDS = np.linspace(-12, 12, 241)
PROBABILITIES = 1 / (1 + np.exp(-LOG_ODDS))
MOST_KNOTS = 200  # up to so many given probabilities join the grid, and so are met exactly


@dataclass(frozen=True)
class Table:
    log_odds: Floats  # (quantiles,)
    values_mw: Floats  # (intervals or 1, quantiles)
    given: Floats  # (intervals or 1, 2) the lowest and the highest probability that was given

    @classmethod
    def none(cls) -> "Table":
        return cls(np.zeros(0), np.zeros((0, 0)), np.zeros((0, 2)))

    @classmethod
    def of(cls, rows: list[tuple[Floats, Floats]]) -> "Table":
        """From each interval's rising probabilities and values."""
        knots = np.unique(np.concatenate([probabilities for probabilities, _ in rows]))
        grid = np.union1d(LOG_ODDS, _logit(knots)) if len(knots) <= MOST_KNOTS else LOG_ODDS
        values_mw = [_on_grid(grid, _logit(probabilities), mw) for probabilities, mw in rows]
        given = [probabilities[[0, -1]] for probabilities, _ in rows]
        return cls(grid, np.array(values_mw), np.array(given))

    def quantile(self, probability: float) -> Floats:
        """For each interval."""
        return np.array([np.interp(_logit(probability), self.log_odds, r) for r in self.values_mw])

    def negated(self) -> "Table":
        return Table(-self.log_odds[::-1], -self.values_mw[:, ::-1], 1 - self.given[:, ::-1])

    def shifted(self, by_mw: Floats) -> "Table":
        """`by_mw` is (intervals,)."""
        given = np.broadcast_to(self.given, (len(by_mw), 2))
        return Table(self.log_odds, self.values_mw + by_mw[:, None], given)


def ranked(members: Floats) -> tuple[Floats, Floats]:
    """A sample as quantiles: a new value is as likely to fall in any of the n + 1 gaps."""
    return np.arange(1, len(members) + 1) / (len(members) + 1), np.sort(members)


def _logit(probability: Floats | float) -> Floats:
    return np.asarray(np.log(probability / (1 - probability)))


def _on_grid(grid: Floats, knots: Floats, values: Floats) -> Floats:
    result = np.interp(grid, knots, values)
    if (reach := min(knots[-1] - knots[0], 1.0)) > 0:
        low, high = np.interp([knots[0] + reach, knots[-1] - reach], knots, values)
        result += np.minimum(grid - knots[0], 0) * (low - values[0]) / reach
        result += np.maximum(grid - knots[-1], 0) * (values[-1] - high) / reach
    return np.asarray(result)
