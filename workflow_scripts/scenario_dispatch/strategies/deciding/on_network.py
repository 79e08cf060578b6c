"""The outcome that decides the dispatch on a network, where no quantile of the total error does.

A MW of wind is worth less behind a full line, and nothing to another island. So a coarse dispatch
over a fixed grid of outcomes finds the best first stage, and each bus's expected price. The
deciding outcome is the one that would lead to that same first stage if it were certain. It is what
the second stage would choose, if it could buy any wind, solar and load at those prices.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.merit_order import offer_per_mwh
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.strategies import dense
from scenario_dispatch.strategies.coarse_dispatch import CoarseDispatch
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.outcomes import Outcomes

OUTCOMES = 64


class DecidingOutcome:
    """The second stage's steps are the plants, the load's errors, the balancers and the rest."""

    def __init__(self, window: Window, costs: Costs) -> None:
        self._window = window
        self._costs = costs
        self._grid = grid = Grid.of(window.system)
        units, links = window.system.units, window.system.links
        self._first_at_buses = grid.buses[
            np.append(units.bus, units.bus[units.extra_segments.unit])
        ]

        # Each island sheds load, and takes up excess, in proportion to its buses' nominal load.
        in_island = np.array([grid.in_island(island) for island in range(grid.islands)])
        evenly = in_island * np.maximum(window.system.buses.nominal_mw, 1e-9)
        evenly = sparse.csr_array(evenly / evenly.sum(axis=1, keepdims=True))
        balancers = grid.buses[window.balancing.bus if window.balancing else []]
        at_buses = [grid.plants, grid.areas, balancers, grid.links, evenly, -evenly]
        self._second_at_buses = sparse.vstack(at_buses, format="csr")
        penalty_per_mwh = np.repeat([costs.loss_of_load, costs.excess], grid.islands)
        self._the_rest = Offer(
            lower_mw=np.append(links.least_mw, np.zeros_like(penalty_per_mwh))[None],
            upper_mw=np.append(links.rating_mw, np.full(len(penalty_per_mwh), np.inf))[None],
            price_per_mwh=np.append(links.cost_per_mwh, penalty_per_mwh)[None],
        )
        above_mean_per_mwh = window.system.plant_costs.above_mean(window.system.plants)
        self._plant_per_mwh = costs.wind - costs.spill + above_mean_per_mwh
        plants = np.arange(grid.plants.shape[0])
        areas = len(plants) + np.arange(grid.areas.shape[0])
        self._uncertain_steps = np.append(plants[window.uncertain_plants], areas)
        self._start_afresh()

    def __call__(self, interval: Interval) -> tuple[Floats, Floats]:
        """Return its errors, (series,), and the expected price at each bus."""
        if interval.previous_mw is None:  # so that a run owes nothing to the run before it
            self._start_afresh()
        scenarios = dense.grid(interval.errors, OUTCOMES)
        outcomes = interval.outcomes(scenarios.errors_mw, scenarios.weights)
        load_mw = self._window.load_forecast_mw[interval.index]
        first = replace(interval.first_stage_offer(), price_per_mwh=offer_per_mwh(interval.units))
        second = self._second_stage(interval, outcomes)
        best = self._over_all.solve(first, second, outcomes.weights, load_mw)

        uncertain = self._uncertain_steps
        bought = second.of_replication(0)
        bought.lower_mw[0, uncertain] = best.second_stage_mw[:, uncertain].min(axis=0)
        bought.upper_mw[0, uncertain] = second.upper_mw[:, uncertain].max(axis=0)
        bought.price_per_mwh[0, uncertain] = self._second_at_buses[uncertain] @ best.price_per_mwh
        output_mw = best.first_stage_mw[None]
        fixed = replace(first, lower_mw=output_mw, upper_mw=output_mw)
        chosen_mw = self._if_certain.solve(fixed, bought, np.ones(1), load_mw).second_stage_mw[0]

        # A plant that spills in every outcome has at least what it has in the worst of them.
        available_mw = np.maximum(chosen_mw, second.upper_mw.min(axis=0))[uncertain]
        forecast_mw = np.append(interval.plant_forecast_mw, np.zeros(self._grid.areas.shape[0]))
        return available_mw - forecast_mw[uncertain], best.price_per_mwh

    def _start_afresh(self) -> None:
        at_buses = self._first_at_buses, self._second_at_buses
        self._over_all = CoarseDispatch(self._grid, *at_buses, self._costs.loss_of_load)
        self._if_certain = CoarseDispatch(self._grid, *at_buses, self._costs.loss_of_load)

    def _second_stage(self, interval: Interval, outcomes: Outcomes) -> Offer:
        available_mw, less_load_mw = outcomes.available_mw, -outcomes.load_error_mw
        wind_per_mwh = np.tile(self._plant_per_mwh, (len(available_mw), 1))
        plants = Offer(np.zeros_like(available_mw), available_mw, wind_per_mwh)
        load_errors = Offer(less_load_mw, less_load_mw, np.zeros_like(less_load_mw))
        return Offer.joined([plants, load_errors, interval.offer or Offer.none(), self._the_rest])
