"""The baseline that an operator would use: the forecast, less a fixed margin.

With reserves, it runs to the forecast and buys the margin as a reserve requirement.
"""

import logging

import numpy as np

from scenario_dispatch.error_models.sample import month_errors_mw
from scenario_dispatch.merit_order import Supply, reserve_probabilities
from scenario_dispatch.strategies.base import Interval, Scenarios, Setup, Strategy

log = logging.getLogger(__name__)


def reserve_margin(setup: Setup) -> tuple[float, float | None]:
    """The fitting month's error in MW, at the quantile where one more MW stops paying.

    With that quantile's probability, if the margin is cheaper as reserve than as output.

    The typical cost is the merit order's mean over the window's load, less the month's mean wind.
    """
    window, output = setup.window, setup.window.wind.output
    month = window.time[0]
    mean_wind_mw = np.nanmean(output.values_mw[output.month(month)].sum(axis=1))
    marginal = np.empty(len(window.time))
    for t, load_mw in enumerate(window.total_load_mw):
        supply = Supply.of(window.system.units.cost_per_mwh, window.min_mw[t], window.max_mw[t])
        marginal[t] = supply.cost_per_mwh[
            supply.total_mw[1:-1].searchsorted(load_mw - mean_wind_mw)
        ]
    running, probability = (p.mean() for p in reserve_probabilities(marginal, setup.costs))
    errors_mw = month_errors_mw(window.wind, month).sum(axis=1)
    margin_mw = max(-float(np.quantile(errors_mw, probability)), 0.0)
    return margin_mw, float(probability) if probability < running else None


def make(setup: Setup) -> Strategy:
    margin_mw, probability = reserve_margin(setup)
    log.debug(f"The reserve margin is {margin_mw:.2f} MW.")
    errors_mw, weights = np.array([-margin_mw]), np.ones(1)
    if probability is not None:
        # Likely enough that covering it always pays, and too unlikely to run a unit for.
        chance = np.sqrt(max(probability, 1e-6))
        errors_mw, weights = np.array([-margin_mw, 0.0]), np.array([chance, 1 - chance])

    def reserve(interval: Interval, rng: np.random.Generator) -> Scenarios:
        share = interval.forecast_mw / max(interval.forecast_mw.sum(), 1e-12)
        return Scenarios(errors_mw[:, None] * share, weights)

    return reserve
