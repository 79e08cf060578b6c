"""The sums of errors that matter where lines are full, or the grid has islands.

On the copper plate a MW from any plant is worth the same, so only the total error counts. Behind a
full line it is worth less, and at the plant that loads the line most, nothing. Load is then shed
when another sum of the errors is too low: the one that counts each series by its worth. An
island sheds load when the sum of its own series is too low.
"""

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.grid import Grid
from scenario_dispatch.data.window import Window
from scenario_dispatch.strategies.interval import Interval

NEARLY_FULL = 0.85  # of a line's rating
MOST_LINES = 12
ALIKE = 0.99  # the correlation from which two sums count as one


class Congestion:
    def __init__(self, window: Window) -> None:
        grid = Grid.of(window.system)
        self._window = window
        self._grid = grid
        uncertain_plants = grid.plants[window.uncertain_plants]
        self._series_at_buses = np.vstack([uncertain_plants.toarray(), grid.areas.toarray()])
        self._units_at_buses = grid.units.T.tocsr()
        self._plants_at_buses = grid.plants.T.tocsr()
        self._has_load = window.system.buses.load_share.sum(axis=0) > 0
        islands = np.array([grid.in_island(island) for island in range(grid.islands)])
        self._by_island = islands @ self._series_at_buses.T  # (islands, series)
        self._worths: dict[tuple[int, bool], Floats] = {}

    def axes(self, interval: Interval, most: int) -> Floats:
        """Return at most `most` sums, as unit vectors in the errors' standard coordinates.

        The total comes first, and is alone on one island without a nearly full line. Then come the
        islands' sums, the widest first. Then comes each line's sum, fullest line first, and then
        the sums for two, three... of those lines at once.
        """
        errors = interval.errors
        found = [np.eye(1, errors.dimension)[0]]
        if most == 1 or interval.previous_mw is None or errors.dimension == 1:
            return np.array(found)
        sums = sorted(self._by_island @ errors.factor_mw, key=lambda axis: -np.linalg.norm(axis))
        if lines := self._full_lines(interval):
            by_line = [self._worth(line, is_forward) for line, is_forward in lines]
            by_lines_together = np.minimum.accumulate(by_line)[1:]
            sums += list(np.vstack([by_line, by_lines_together]) @ errors.factor_mw)
        for axis in sums:
            length = np.linalg.norm(axis)
            is_negligible = length <= 1e-3 * errors.total_scale_mw
            if not is_negligible and max(found @ axis) < ALIKE * length:
                found.append(axis / length)
        return np.array(found[:most])

    def _full_lines(self, interval: Interval) -> list[tuple[int, bool]]:
        """Return the lines that the last dispatch and the forecast nearly fill, fullest first.

        Each comes with whether its flow is forward. No wind is taken to be spilled.
        """
        injection_mw = self._units_at_buses @ interval.previous_mw
        injection_mw += self._plants_at_buses @ interval.plant_forecast_mw
        injection_mw += interval.errors.location_mw @ self._series_at_buses
        load_mw = self._window.load_forecast_mw[interval.index]
        injection_mw -= load_mw * injection_mw.sum() / max(load_mw.sum(), 1e-9)
        flow_mw = self._grid.flows.at(injection_mw[None])[0]
        loading = np.abs(flow_mw) / self._grid.rating_mw
        lines = np.flatnonzero(loading > NEARLY_FULL)
        fullest = lines[np.argsort(-loading[lines], kind="stable")[:MOST_LINES]]
        return [(line, bool(flow_mw[line] > 0)) for line in fullest.tolist()]

    def _worth(self, line: int, is_forward: bool) -> Floats:
        """Return what a MW of each series is worth, from 0 to 1, while that line is full.

        That is its price, if load is shed at the bus where this relieves the line most.
        """
        if (line, is_forward) not in self._worths:
            share = self._grid.flows.ptdf(line) * (1 if is_forward else -1)
            by_plant = self._grid.plants @ share
            least = share[self._has_load].min()
            most = by_plant.max() if by_plant.size else share.max()
            by_bus = np.clip(1 - (share - least) / max(most - least, 1e-9), 0, 1)
            self._worths[line, is_forward] = self._series_at_buses @ by_bus
        return self._worths[line, is_forward]
