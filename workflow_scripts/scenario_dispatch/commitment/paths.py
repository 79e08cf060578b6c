"""What one day's commitment is made for: weighted paths of load, wind and solar."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.day_before import DAY_HOURS, LOOK_AHEAD_HOURS
from scenario_dispatch.data.series import by_hour
from scenario_dispatch.data.window import Window

# Values are rounded to this, so that forecasts which differ only by rounding get one schedule. It
# is no decimal fraction, because the data's own digits would then often lie just between two.
GRAIN_MW = 2.0**-10


@dataclass(frozen=True)
class Paths:
    """They are in order, from the one that leaves the system shortest."""

    weights: Floats  # (paths,) their sum is 1
    load_mw: Floats  # (paths, hours, buses)
    available_mw: Floats  # (paths, hours, plants) of wind and solar
    stand_in_hours: int = 0  # of the look-ahead, which the forecast did not reach

    @classmethod
    def of(cls, weights: Floats, load_mw: Floats, available_mw: Floats) -> "Paths":
        """Drop the paths without weight, and merge those that are equal."""
        values_mw = np.concatenate([load_mw, available_mw], axis=2)[weights > 0]
        values_mw = (values_mw / GRAIN_MW).round() * GRAIN_MW
        is_new = np.append(True, (values_mw[1:] != values_mw[:-1]).any(axis=(1, 2)))
        merged = np.add.reduceat(weights[weights > 0], np.flatnonzero(is_new))
        load_mw, available_mw = np.split(values_mw[is_new], [load_mw.shape[2]], axis=2)
        return cls(merged / merged.sum(), load_mw, available_mw)

    @property
    def hours(self) -> int:
        return int(self.load_mw.shape[1])

    @property
    def median(self) -> int:
        """Where equal weights reach one half exactly, rounding must not choose the path."""
        return int((self.weights.cumsum() >= 0.5 - 1e-9).argmax())


PathsOfDay = Callable[[int], Paths]  # by the day's number in its window


def horizon(window: Window, day: int) -> slice:
    """The hours of the window that the commitment of that day looks at.

    They end with the window, so the last day is planned for just what the window is charged.
    """
    first = day * DAY_HOURS
    return slice(first, min(first + DAY_HOURS + LOOK_AHEAD_HOURS, window.days * DAY_HOURS))


def single_path(window: Window, load_mw: Floats, available_mw: Floats) -> PathsOfDay:
    """The paths of a forecast that is the same whenever it is made. It has a row for each hour."""

    def paths_of(day: int) -> Paths:
        hours = horizon(window, day)
        return Paths.of(np.ones(1), load_mw[None, hours], available_mw[None, hours])

    return paths_of


def real_path(window: Window) -> PathsOfDay:
    """The exact forecast, which `perfect` has."""
    minutes = window.system.load.interval_minutes
    load_mw = by_hour(window.load_mw, minutes).mean(axis=1)
    return single_path(window, load_mw, by_hour(window.available_mw, minutes).mean(axis=1))
