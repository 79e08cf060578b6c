"""An example of a strategy of your own: the quantiles of the last few hours' errors.

It suits a dispatch every five minutes, at a lead of one interval.
"""

from collections.abc import Callable

import numpy as np

import scenario_dispatch as sd

Strategy = Callable[[sd.Interval, np.random.Generator], sd.Scenarios]


def make(scenarios: int, hours: float = 6) -> Strategy:
    # Slices of probability that are finest in the low tail, where the dispatch is decided.
    edges = np.linspace(0, 1, scenarios + 1) ** 2
    centres, weights = (edges[1:] + edges[:-1]) / 2, np.diff(edges)

    def recent(interval: sd.Interval, rng: np.random.Generator) -> sd.Scenarios:
        past_mw = interval.past_wind_mw[-round(12 * hours) - 1 :]  # at five minutes a row
        errors_mw = np.diff(past_mw, axis=0)
        errors_mw = errors_mw[np.isfinite(errors_mw).all(axis=1)]
        if len(errors_mw) < 12:  # at the start of the data, use the fitted t
            return sd.Scenarios(interval.errors.quantile(centres), weights)
        by_total = errors_mw[errors_mw.sum(axis=1).argsort()]
        return sd.Scenarios(by_total[(centres * len(by_total)).astype(int)], weights)

    return recent
