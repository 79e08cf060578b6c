"""The baseline that an operator would use: the forecast, less a fixed margin.

With reserves, it dispatches on the forecast, and buys the margin as a reserve requirement.
"""

import logging

import numpy as np

from scenario_dispatch.error_models.sample import month_sample
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.deciding.in_window import known_plants_mw, mean_probabilities
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.margin import reserve_weights

log = logging.getLogger(__name__)


def reserve_margin(setup: Setup, at_night: bool = False) -> tuple[float, float | None]:
    """Return the month's shortfall in MW at the quantile where one more MW stops paying.

    Also return that quantile's probability if the margin is cheaper as reserve than as output, and
    None if not. The marginal cost is that of the window's load less the month's mean wind.
    """
    window, observed = setup.window, setup.window.observed
    month_mw = observed.output.values_mw[observed.output.month(window.first_day)]
    mean_plants_mw = np.nanmean(month_mw[:, observed.quantity != "load"].sum(axis=1))
    net_mw = window.total_load_forecast_mw - mean_plants_mw - known_plants_mw(window)
    output, reserve = mean_probabilities(setup, net_mw)
    sample = month_sample(observed, window.first_day)
    errors_mw = (sample.night_mw if at_night else sample.day_mw).sum(axis=1)
    margin_mw = max(-float(np.quantile(errors_mw, reserve)), 0.0) if errors_mw.size else 0.0
    return margin_mw, reserve if reserve < output else None


def make(setup: Setup) -> Strategy:
    window = setup.window
    margin_mw, probability = reserve_margin(setup)
    log.debug(f"The reserve margin is {margin_mw:.2f} MW.")
    margins_mw = np.full(len(window.time), margin_mw)
    if window.is_night.any():
        margins_mw[window.is_night], _ = reserve_margin(setup, at_night=True)
    if probability is None:
        signs, weights = [-1.0], np.ones(1)
    else:
        signs, weights = [-1.0, 0.0], reserve_weights(probability)

    def reserve(interval: Interval, rng: np.random.Generator) -> Scenarios:
        size_mw = np.abs(window.signed_forecast_mw[interval.index])
        share = size_mw / max(size_mw.sum(), 1e-12)
        return Scenarios(np.outer(signs, margins_mw[interval.index] * share), weights)

    return reserve
