"""The deciding quantiles of a whole window, for the baselines that hold one margin throughout."""

import math

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.data.window import Window
from scenario_dispatch.strategies.base import Setup
from scenario_dispatch.strategies.deciding.at_cost import reserve_probabilities
from scenario_dispatch.strategies.deciding.trade_off import LEVELS, TradeOff

RECENT_DAYS = 7
MOST_TRADE_OFFS = 200  # the intervals of a window whose quantiles are averaged, with balancing


def deciding_probabilities(setup: Setup) -> tuple[float, float]:
    """Return `mean_probabilities` at the net load of the days before the window.

    Without such days they come from the window itself, and may serve a score but no decision.
    """
    window, observed = setup.window, setup.window.observed
    rows = recent_rows(window) or window.rows
    load_mw = window.system.load.at(observed.output.time(rows)).sum(axis=1)
    load_mw += window.system.buses.shunt_mw.sum()
    plants_mw = observed.output.values_mw[rows][:, observed.quantity != "load"].sum(axis=1)
    net_mw = np.full(max(RECENT_DAYS * observed.output.per_day, len(load_mw)), np.nan)
    net_mw[: len(load_mw)] = load_mw - plants_mw
    net_mw = np.resize(np.nan_to_num(net_mw, nan=np.nanmean(net_mw)), len(window.time))
    return mean_probabilities(setup, net_mw - known_plants_mw(window))


def recent_rows(window: Window) -> slice | None:
    """The days before the window, or None if they show no error or no load."""
    observed = window.observed
    rows = observed.history(window.first_day, RECENT_DAYS)
    load_mw = window.system.load.at(observed.output.time(rows)).sum(axis=1)
    return rows if np.isfinite(observed.errors_mw(rows).sum(axis=1) + load_mw).any() else None


def mean_probabilities(setup: Setup, net_load_mw: Floats) -> tuple[float, float]:
    """Return the window's mean chances of a shortfall that set the output and the reserve."""
    if setup.window.balancing:
        output, reserve = _balanced_probabilities(setup, net_load_mw)
    else:
        marginal_per_mwh = setup.window.unit_limits.marginal_per_mwh(net_load_mw)
        output, reserve = reserve_probabilities(marginal_per_mwh, setup.costs)
    return float(output.mean()), float(reserve.mean())


def _balanced_probabilities(setup: Setup, net_load_mw: Floats) -> Floats:
    """Return both chances in evenly spaced intervals, with the balancers in their usual state.

    They depend on how large the errors are. So that they are the same for every error model, those
    are the persistence errors of the days before the window.
    """
    window, balancing = setup.window, setup.window.balancing
    assert balancing
    errors_mw, mean_output_mw = _recent_errors_and_output_mw(window)
    plants_mw = mean_output_mw + known_plants_mw(window)
    marginal_per_mwh = balancing.all_units.marginal_per_mwh(net_load_mw)
    state = balancing.usual_state(window.observed.lead)
    probabilities = []
    for t in range(0, len(net_load_mw), math.ceil(len(net_load_mw) / MOST_TRADE_OFFS)):
        wind_mw = np.maximum(plants_mw[t] + errors_mw, 0.0)
        if window.system.has_uncertain_load:  # it takes the error that the wind cannot
            load_mw = net_load_mw[t] - errors_mw + wind_mw
        else:
            load_mw = np.full(len(LEVELS), net_load_mw[t] + plants_mw[t])
        trade_off = TradeOff(
            first_stage=Offer.of_units(window.system.units, window.min_mw[t], window.max_mw[t]),
            second_stage=balancing.offer_ahead(t, state, marginal_per_mwh[t]),
            costs=setup.costs,
            load_mw=load_mw,
            wind_mw=wind_mw,
        )
        probabilities.append(trade_off.probabilities())
    return np.array(probabilities).T


def _recent_errors_and_output_mw(window: Window) -> tuple[Floats, float]:
    """Return the total error at `LEVELS`, and the mean of the uncertain wind and solar."""
    observed = window.observed
    rows = recent_rows(window) or window.rows
    errors_mw = observed.errors_mw(rows).sum(axis=1)
    plants_mw = observed.output.values_mw[rows][:, observed.quantity != "load"].sum(axis=1)
    return np.nanquantile(errors_mw, LEVELS), float(np.nanmean(plants_mw))


def known_plants_mw(window: Window) -> Floats:
    """Return the total of the wind and solar that is not uncertain."""
    return np.asarray(np.delete(window.plant_mw, window.uncertain_plants, axis=1).sum(axis=1))
