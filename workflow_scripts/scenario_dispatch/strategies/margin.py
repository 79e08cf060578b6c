"""The rival that scenarios must beat: dispatching on one quantile of the error model.

With reserves, it runs to the median and buys the rest of the margin as a reserve requirement.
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


def mean_probabilities(setup: Setup, net_load_mw: Floats) -> tuple[float, float]:
    """The chances of a shortfall that set the output and the reserve, at the mean marginal cost."""
    window, marginal = setup.window, np.empty(len(net_load_mw))
    for t, needed_mw in enumerate(net_load_mw):
        supply = Supply.of(window.system.units, window.min_mw[t], window.max_mw[t])
        marginal[t] = supply.cost_per_mwh[supply.total_mw[1:-1].searchsorted(needed_mw)]
    running, held = reserve_probabilities(marginal, setup.costs)
    return float(running.mean()), float(held.mean())


def deciding_probabilities(setup: Setup) -> tuple[float, float]:
    """From the net load of the days before the window; where there are none, its first forecast."""
    window, observed = setup.window, setup.window.observed
    rows, is_plant = observed.history(window.first_day, RECENT_DAYS), observed.quantity != "load"
    load_mw = (
        window.system.load.at(observed.output.time(rows)).sum(axis=1)
        + window.system.buses.shunt_mw.sum()
    )
    net_mw = np.full(RECENT_DAYS * observed.output.per_day, np.nan)
    net_mw[: len(load_mw)] = load_mw - observed.output.values_mw[rows][:, is_plant].sum(axis=1)
    first_mw = (
        window.total_load_forecast_mw[0]
        - window.plant_forecast_mw[0, window.uncertain_plants].sum()
    )
    usual_mw = np.nanmean(net_mw) if np.isfinite(net_mw).any() else first_mw
    net_mw = np.resize(np.nan_to_num(net_mw, nan=usual_mw), len(window.time))
    return mean_probabilities(setup, net_mw - known_plants_mw(window))


def known_plants_mw(window: Window) -> Floats:
    """The total of the wind and solar that is not uncertain."""
    return np.asarray(np.delete(window.plant_mw, window.uncertain_plants, axis=1).sum(axis=1))


def reserve_weights(probability: float) -> Floats:
    """Of a margin that is likely enough to be covered, and too unlikely to run a unit for."""
    chance = np.sqrt(max(probability, 1e-6))
    return np.array([chance, 1 - chance])


def make(setup: Setup) -> Strategy:
    running, held = deciding_probabilities(setup)
    log.debug(f"The margin is at the {held:.3%} quantile.")
    levels, weights = (
        ([held, 0.5], reserve_weights(held)) if held < running else ([held], np.ones(1))
    )

    def margin(interval: Interval, rng: np.random.Generator) -> Scenarios:
        return Scenarios(interval.errors.quantile(levels), weights)

    return margin
