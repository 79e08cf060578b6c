"""What each interval hands to a solver."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.data.window import Window
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.interval import Interval, window_of


class Outcomes(NamedTuple):
    """An interval's scenarios. Vectorised replications add a first axis."""

    available_mw: Floats  # (scenarios, plants)
    extra_load_mw: Floats  # (scenarios, areas) above the forecast; no area if the load is known
    weights: Floats  # (scenarios,)

    @classmethod
    def of(cls, interval: Interval, errors_mw: Floats, weights: Floats) -> "Outcomes":
        """After a break the forecast is the value itself, and every strategy dispatches on it."""
        if window_of(interval).is_on_truth[interval.index]:
            errors_mw, weights = np.zeros_like(errors_mw), weights / weights.sum(-1, keepdims=True)
        return cls(*interval.outcomes(errors_mw), weights)

    def pick(self, index: Ints | int | None) -> "Outcomes":
        return Outcomes(*(values[index] for values in self))


class Decision(NamedTuple):
    """One interval of one run, as it was dispatched."""

    interval: Interval
    errors_mw: Floats  # (scenarios, series) as the strategy gave them
    outcomes: Outcomes
    output_mw: Floats  # (units,)
    reserve_mw: Floats


Watcher = Callable[[Decision], None]


def model_inputs(
    window: Window, t: int, outcomes: Outcomes, previous_mw: Floats | None
) -> dict[str, Floats]:
    """The model's `INPUTS`. No initial state is given, so the first ramp spans a unit's range."""
    return {
        "load_mw": window.load_forecast_mw[t],
        "sheddable_mw": np.maximum(window.load_forecast_mw[t], 0.0),
        "available_mw": outcomes.available_mw,
        "extra_load_mw": outcomes.extra_load_mw,
        "min_mw": window.min_mw[t],
        "max_mw": window.max_mw[t],
        "previous_mw": window.min_mw[t] if previous_mw is None else previous_mw,
        "ramp_mw": window.max_mw[t] if previous_mw is None else window.ramp_mw,
    }


def true_inputs(window: Window, rows: slice) -> dict[str, Floats]:
    """Those that differ in settlement, each (entries, intervals)."""
    plant_mw, load_mw = window.plant_mw[rows].T, window.load_mw[rows].T
    return {
        "available_mw": plant_mw if window.system.is_network else plant_mw.sum(0, keepdims=True),
        "load_mw": load_mw,
        "sheddable_mw": np.maximum(load_mw, 0.0),
        "extra_load_mw": np.zeros((len(window.system.load_error_share), load_mw.shape[1])),
    }


def located(error: StudyError, name: str, window: Window, t: int) -> StudyError:
    return type(error)(f"{name}, interval {t} ({window.time[t]}): {error}.")
