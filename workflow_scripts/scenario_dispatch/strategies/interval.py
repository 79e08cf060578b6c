"""What is known when an interval is dispatched."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.merit_order import Supply, deterministic_mw
from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.error_models.distribution import Distribution


class _Handle:
    """Stands for a window, which holds the true values, without leading to it."""


_WINDOWS: WeakKeyDictionary[_Handle, Window] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Interval:
    index: int  # within the window
    load_mw: float  # of the whole system; the forecast, if the load is uncertain
    forecast_mw: Floats  # (wind plants,)
    capacity_mw: Floats  # (wind plants,)
    series: tuple[str, ...]  # the names of the errors' columns: wind plants, then solar, then load
    errors: Distribution
    costs: Costs
    _renewable_mw: float  # the forecast of all wind and solar
    _handle: _Handle
    _previous_mw: Floats | None  # (units,), or (replications, units) when they are vectorised

    @property
    def time(self) -> np.datetime64:
        """When it starts, in the system's standard time."""
        return np.datetime64(window_of(self).time[self.index])

    @property
    def past_wind_mw(self) -> Floats:
        """(intervals, plants) up to `lead_intervals` before this one, read-only. NaN in gaps."""
        return window_of(self).wind_before_mw(self.index)

    @property
    def total_range_mw(self) -> tuple[float, float]:
        """The least and the most that the total error can be."""
        return window_of(self).total_error_range_mw[self.index]

    def limits_mw(self) -> tuple[Floats, Floats]:
        """What the units can reach in this interval, within their limits and ramps."""
        window = window_of(self)
        lower_mw, upper_mw = window.min_mw[self.index], window.max_mw[self.index]
        if self._previous_mw is not None:
            lower_mw = np.maximum(lower_mw, self._previous_mw - window.ramp_mw)
            upper_mw = np.minimum(upper_mw, self._previous_mw + window.ramp_mw)
        return lower_mw, upper_mw

    def supply(self) -> Supply:
        return Supply.of(window_of(self).system.units, *self.limits_mw())

    def equivalent_wind_mw(self, total_error_mw: Floats | float) -> Floats:
        """Wind and solar on the copper plate, as if the whole error were theirs."""
        low_mw, high_mw = self.total_range_mw
        return np.asarray(
            self._renewable_mw + np.minimum(np.maximum(total_error_mw, low_mw), high_mw)
        )

    def deterministic_mw(self) -> Floats:
        """The total of x*, the optimal dispatch on the copper plate if the forecast holds."""
        low_mw, high_mw = self.total_range_mw
        wind_mw = self._renewable_mw + min(max(self.errors.planned_mw, low_mw), high_mw)
        units, load_mw = window_of(self).system.units, self.load_mw - min(wind_mw, 0)
        return deterministic_mw(units, self.limits_mw(), load_mw, max(wind_mw, 0), self.costs)

    def outcomes(self, errors_mw: Floats) -> tuple[Floats, Floats]:
        """What errors, (..., series), lead to within the range of what can happen.

        That is each plant's available MW, and each area's load above its forecast. The copper
        plate has one plant.
        """
        window, t = window_of(self), self.index
        errors_mw, plants = window.possible_errors_mw(t, errors_mw), window.uncertain_plants
        count = plants.stop - plants.start
        if window.system.is_network:
            available_mw = np.tile(window.plant_forecast_mw[t], (*errors_mw.shape[:-1], 1))
            available_mw[..., plants] += errors_mw[..., :count]
        else:
            total_mw = (
                errors_mw[..., :1] if count == 1 else errors_mw[..., :count].sum(-1, keepdims=True)
            )
            available_mw = self._renewable_mw + total_mw
        return np.maximum(available_mw, 0.0), -errors_mw[..., count:]


def window_of(interval: Interval) -> Window:
    """For the library's own use."""
    return _WINDOWS[interval._handle]


def interval_at(
    window: Window,
    index: int,
    errors: Distribution,
    costs: Costs,
    previous_mw: Floats | None = None,
) -> Interval:
    """Without a previous dispatch, no ramp limit applies."""
    _WINDOWS[handle := _Handle()] = window
    return Interval(
        index,
        window.total_load_forecast_mw[index],
        window.forecast_mw[index].copy(),  # a view would lead to the next row, which is the truth
        window.capacity_mw,
        window.series,
        errors,
        costs,
        window.total_plant_forecast_mw[index],
        handle,
        previous_mw,
    )
