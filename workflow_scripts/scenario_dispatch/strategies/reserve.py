"""The baseline that an operator would use: the forecast, less a fixed margin."""

import logging

import numpy as np

from scenario_dispatch.error_models.sample import month_errors_mw
from scenario_dispatch.merit_order import Supply, critical_probability
from scenario_dispatch.strategies.base import Interval, Scenarios, Setup, Strategy

log = logging.getLogger(__name__)


def reserve_margin_mw(setup: Setup) -> float:
    """The fitting month's error at the quantile typical marginal cost ÷ loss-of-load cost.

    The typical cost is the merit order's mean over the window's load, less the month's mean wind.
    """
    window, output = setup.window, setup.wind.output
    month = window.time[0]
    mean_wind_mw = np.nanmean(output.values_mw[output.month(month)].sum(axis=1))
    marginal = np.empty(len(window.time))
    for t, load_mw in enumerate(window.total_load_mw):
        supply = Supply.of(window.system.units.cost_per_mwh, window.min_mw[t], window.max_mw[t])
        marginal[t] = supply.cost_per_mwh[
            supply.total_mw[1:-1].searchsorted(load_mw - mean_wind_mw)
        ]
    probability = critical_probability(marginal, setup.costs).mean()
    errors_mw = month_errors_mw(setup.wind, month).sum(axis=1)
    return max(-float(np.quantile(errors_mw, probability)), 0.0)


def make(setup: Setup) -> Strategy:
    margin_mw = reserve_margin_mw(setup)
    log.debug(f"The reserve margin is {margin_mw:.2f} MW.")

    def reserve(interval: Interval, rng: np.random.Generator) -> Scenarios:
        share = interval.forecast_mw / max(interval.forecast_mw.sum(), 1e-12)
        return Scenarios(-margin_mw * share[None], np.ones(1))

    return reserve
