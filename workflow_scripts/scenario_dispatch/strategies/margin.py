"""The rival that scenarios must beat: dispatching on one quantile of the error model.

With reserves, it dispatches on the median, and buys the rest of the margin as reserve.
"""

import logging

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.merit_order import Supply, reserve_probabilities
from scenario_dispatch.data.window import Window
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.interval import Interval

log = logging.getLogger(__name__)
RECENT_DAYS = 7


def make(setup: Setup) -> Strategy:
    output, reserve = deciding_probabilities(setup)
    log.debug(f"The margin is at the {reserve:.3%} quantile.")
    if reserve < output:
        levels, weights = [reserve, 0.5], reserve_weights(reserve)
    else:
        levels, weights = [reserve], np.ones(1)

    def margin(interval: Interval, rng: np.random.Generator) -> Scenarios:
        return Scenarios(interval.errors.quantile(levels), weights)

    return margin


def deciding_probabilities(setup: Setup) -> tuple[float, float]:
    """Return `mean_probabilities` at the net load of the days before the window."""
    window, observed = setup.window, setup.window.observed
    rows = observed.history(window.first_day, RECENT_DAYS)
    load_mw = window.system.load.at(observed.output.time(rows)).sum(axis=1)
    load_mw += window.system.buses.shunt_mw.sum()
    plants_mw = observed.output.values_mw[rows][:, observed.quantity != "load"].sum(axis=1)
    net_mw = np.full(RECENT_DAYS * observed.output.per_day, np.nan)
    net_mw[: len(load_mw)] = load_mw - plants_mw
    if np.isfinite(net_mw).any():
        usual_mw = np.nanmean(net_mw)
    else:  # no earlier day is known, so take the window's first forecast
        first_plants_mw = window.plant_forecast_mw[0, window.uncertain_plants].sum()
        usual_mw = window.total_load_forecast_mw[0] - first_plants_mw
    net_mw = np.resize(np.nan_to_num(net_mw, nan=usual_mw), len(window.time))
    return mean_probabilities(setup, net_mw - known_plants_mw(window))


def mean_probabilities(setup: Setup, net_load_mw: Floats) -> tuple[float, float]:
    """Return the window's mean chances of a shortfall that set the output and the reserve."""
    window = setup.window
    marginal_per_mwh = np.empty(len(net_load_mw))
    for t, needed_mw in enumerate(net_load_mw):
        supply = Supply.of(window.system.units, window.min_mw[t], window.max_mw[t])
        marginal_per_mwh[t] = supply.cost_per_mwh[supply.total_mw[1:-1].searchsorted(needed_mw)]
    output, reserve = reserve_probabilities(marginal_per_mwh, setup.costs)
    return float(output.mean()), float(reserve.mean())


def known_plants_mw(window: Window) -> Floats:
    """Return the total of the wind and solar that is not uncertain."""
    return np.asarray(np.delete(window.plant_mw, window.uncertain_plants, axis=1).sum(axis=1))


def reserve_weights(probability: float) -> Floats:
    """Weigh a margin and the forecast so that the margin is covered by reserve, not by output."""
    chance = np.sqrt(max(probability, 1e-6))
    return np.array([chance, 1 - chance])
