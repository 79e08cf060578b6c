"""The baseline that an operator would use: the forecast, less a fixed margin.

With reserves, it runs to the forecast and buys the margin as a reserve requirement.
"""

import logging

import numpy as np

from scenario_dispatch.error_models.sample import month_errors_mw
from scenario_dispatch.strategies.base import Interval, Scenarios, Setup, Strategy
from scenario_dispatch.strategies.margin import mean_probabilities, reserve_weights

log = logging.getLogger(__name__)


def reserve_margin(setup: Setup) -> tuple[float, float | None]:
    """The fitting month's error in MW, at the quantile where one more MW stops paying.

    With that quantile's probability, if the margin is cheaper as reserve than as output.

    The typical cost is the merit order's mean over the window's load, less the month's mean wind.
    """
    window, output = setup.window, setup.window.wind.output
    month = window.time[0]
    mean_wind_mw = np.nanmean(output.values_mw[output.month(month)].sum(axis=1))
    running, probability = mean_probabilities(setup, window.total_load_mw - mean_wind_mw)
    errors_mw = month_errors_mw(window.wind, month).sum(axis=1)
    margin_mw = max(-float(np.quantile(errors_mw, probability)), 0.0)
    return margin_mw, float(probability) if probability < running else None


def make(setup: Setup) -> Strategy:
    margin_mw, probability = reserve_margin(setup)
    log.debug(f"The reserve margin is {margin_mw:.2f} MW.")
    errors_mw, weights = np.array([-margin_mw]), np.ones(1)
    if probability is not None:
        errors_mw, weights = np.array([-margin_mw, 0.0]), reserve_weights(probability)

    def reserve(interval: Interval, rng: np.random.Generator) -> Scenarios:
        share = interval.forecast_mw / max(interval.forecast_mw.sum(), 1e-12)
        return Scenarios(errors_mw[:, None] * share, weights)

    return reserve
