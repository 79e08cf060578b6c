"""The baseline that an operator would use: the forecast, less a fixed margin.

With reserves, it runs to the forecast and buys the margin as a reserve requirement.
"""

import logging

import numpy as np

from scenario_dispatch.error_models.sample import month_errors_mw, night_errors_mw
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.margin import known_plants_mw, mean_probabilities, reserve_weights

log = logging.getLogger(__name__)


def reserve_margin(setup: Setup, at_night: bool = False) -> tuple[float, float | None]:
    """The fitting month's error in MW, at the quantile where one more MW stops paying.

    With that quantile's probability, if the margin is cheaper as reserve than as output.

    The typical cost is the merit order's mean over the window's load, less the month's mean wind.
    """
    window, observed, month = setup.window, setup.window.observed, setup.window.first_day
    plants_mw = observed.output.values_mw[observed.output.month(month)][
        :, observed.quantity != "load"
    ]
    net_mw = (
        window.total_load_forecast_mw - np.nanmean(plants_mw.sum(axis=1)) - known_plants_mw(window)
    )
    running, probability = mean_probabilities(setup, net_mw)
    errors_mw = (night_errors_mw if at_night else month_errors_mw)(observed, month).sum(axis=1)
    margin_mw = max(-float(np.quantile(errors_mw, probability)), 0.0) if errors_mw.size else 0.0
    return margin_mw, float(probability) if probability < running else None


def make(setup: Setup) -> Strategy:
    window, (margin_mw, probability) = setup.window, reserve_margin(setup)
    log.debug(f"The reserve margin is {margin_mw:.2f} MW.")
    margins_mw = np.full(len(window.time), margin_mw)
    if window.is_night.any():
        margins_mw[window.is_night] = reserve_margin(setup, at_night=True)[0]
    signs, weights = (
        ([-1.0], np.ones(1)) if probability is None else ([-1.0, 0.0], reserve_weights(probability))
    )

    def reserve(interval: Interval, rng: np.random.Generator) -> Scenarios:
        size_mw = np.abs(window.signed_forecast_mw[interval.index])
        share = size_mw / max(size_mw.sum(), 1e-12)
        return Scenarios(np.outer(signs, margins_mw[interval.index] * share), weights)

    return reserve
