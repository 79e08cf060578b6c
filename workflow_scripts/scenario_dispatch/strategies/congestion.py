"""The sums of errors that matter where lines are full.

On the copper plate a MW from any plant is worth the same, so only the total error counts. Behind a
full line it is worth less, and at the plant that loads the line most, nothing. Load is then shed
when another sum of the errors is too low: the one that counts each series by its worth.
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
        self._window, self._grid = window, Grid.of(window.system)
        grid = self._grid
        plants = grid.plants[window.uncertain_plants]
        self._series_at_buses = np.vstack([plants.toarray(), grid.areas.toarray()])
        self._units, self._plants = grid.units.T.tocsr(), grid.plants.T.tocsr()
        self._has_load = window.system.buses.load_share.sum(axis=0) > 0
        self._worths: dict[tuple[int, bool], Floats] = {}

    def axes(self, interval: Interval, most: int) -> Floats:
        """Those sums as unit vectors in the errors' standard coordinates, (sums, dimension).

        The total comes first, and is alone if no line is nearly full. Then come each line's sum,
        fullest first, and the sums for two, three... of them at once.
        """
        errors = interval.errors
        found = [np.eye(1, errors.dimension)[0]]
        worths = [self._worth(*line) for line in self._full_lines(interval)] if most > 1 else []
        if worths:
            for axis in np.vstack([worths, np.minimum.accumulate(worths)[1:]]) @ errors.factor_mw:
                length = np.linalg.norm(axis)
                if length > 1e-3 * errors.total_scale_mw and max(found @ axis) < ALIKE * length:
                    found.append(axis / length)
        return np.array(found[:most])

    def _full_lines(self, interval: Interval) -> list[tuple[int, bool]]:
        """With the last dispatch and the forecast, and nothing spilled. True is forward flow."""
        if interval._previous_mw is None or interval.errors.dimension == 1:
            return []
        window, t = self._window, interval.index
        injection_mw = self._units @ interval._previous_mw
        injection_mw += self._plants @ window.plant_forecast_mw[t]
        injection_mw += interval.errors.location_mw @ self._series_at_buses
        load_mw = window.load_forecast_mw[t]
        injection_mw -= load_mw * injection_mw.sum() / max(load_mw.sum(), 1e-9)
        flow_mw = self._grid.flows.at(injection_mw[None])[0]
        loading = np.abs(flow_mw) / self._grid.rating_mw
        lines = np.flatnonzero(loading > NEARLY_FULL)
        fullest = lines[np.argsort(-loading[lines], kind="stable")[:MOST_LINES]]
        return [(line, bool(flow_mw[line] > 0)) for line in fullest.tolist()]

    def _worth(self, line: int, is_forward: bool) -> Floats:
        """Of a MW of each series: its price if load is shed where that helps the line most."""
        if (line, is_forward) not in self._worths:
            share = self._grid.flows.ptdf(line) * (1 if is_forward else -1)
            by_plant = self._grid.plants @ share
            least, most = share[self._has_load].min(), (by_plant if by_plant.size else share).max()
            by_bus = np.clip(1 - (share - least) / max(most - least, 1e-9), 0, 1)
            self._worths[line, is_forward] = self._series_at_buses @ by_bus
        return self._worths[line, is_forward]
