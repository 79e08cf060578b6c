"""The values of the model's inputs: as known at the dispatch, and as real in settlement."""

from collections.abc import Sequence

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.extension import Extension, Values
from scenario_dispatch.strategies.outcomes import Outcomes


def dispatch_inputs(
    window: Window,
    t: int,
    outcomes: Outcomes,
    previous_mw: Floats | None,
    extensions: Sequence[Extension],
) -> dict[str, Floats]:
    """Give one replication's inputs, except for the extensions' state."""
    ramp_mw = window.ramp_mw
    if previous_mw is None:  # as a window starts, a unit may take any output in its range
        previous_mw, ramp_mw = window.min_mw[t], window.max_mw[t]
    inputs = {
        "load_mw": window.load_forecast_mw[t],
        "sheddable_mw": np.maximum(window.load_forecast_mw[t], 0.0),
        "available_mw": outcomes.available_mw,
        "min_mw": window.min_mw[t],
        "max_mw": window.max_mw[t],
        "previous_mw": previous_mw,
        "ramp_mw": ramp_mw,
    }
    for extension in extensions:
        inputs.update(extension.inputs(window, t, outcomes))
    return inputs


def state_inputs(
    window: Window, t: int, state: Values, age: int, extensions: Sequence[Extension]
) -> dict[str, Floats]:
    """Give the extensions' state at the end of `t - age`, and the inputs that follow from it."""
    inputs = dict(state)
    for extension in extensions:
        inputs.update(extension.state_inputs(window, t, state, age))
    return inputs


def settlement_inputs(window: Window, rows: slice, extensions: Sequence[Extension]) -> Values:
    """Give the inputs that differ in settlement, each with shape (intervals, entries)."""
    inputs = {
        "load_mw": window.load_mw[rows],
        "sheddable_mw": np.maximum(window.load_mw[rows], 0.0),
        "available_mw": window.available_mw[rows],
    }
    for extension in extensions:
        inputs.update(extension.settlement_inputs(window, rows))
    return inputs
