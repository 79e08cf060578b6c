"""The values of the model's inputs: as known at the dispatch, and as real in settlement."""

from collections.abc import Sequence

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.balancer import Offer
from scenario_dispatch.data.balancing import Balancing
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


def offer_inputs(balancing: Balancing | None, offer: Offer | None) -> dict[str, Floats]:
    """Give the inputs that hold one replication's offer of the balancers, if there are any."""
    if balancing is None or offer is None:
        return {}
    return {
        "step_lower_mw": offer.lower_mw[0],
        "step_upper_mw": offer.upper_mw[0],
        "step_bid_per_mwh": offer.price_per_mwh[0] - balancing.cost_per_mwh,
    }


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
