"""What each interval hands to a solver."""

import numpy as np

from scenario_dispatch.arrays import Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.window import Window


def model_inputs(
    window: Window, t: int, available_mw: Floats, previous_mw: Floats | None
) -> dict[str, Floats]:
    """The model's `INPUTS`. No initial state is given, so the first ramp spans a unit's range."""
    return {
        "load_mw": window.load_mw[t],
        "sheddable_mw": np.maximum(window.load_mw[t], 0.0),
        "available_mw": available_mw,
        "min_mw": window.min_mw[t],
        "max_mw": window.max_mw[t],
        "previous_mw": window.min_mw[t] if previous_mw is None else previous_mw,
        "ramp_mw": window.max_mw[t] if previous_mw is None else window.ramp_mw,
    }


def bridged(window: Window, t: int, wind_mw: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Over a gap the forecast is the wind itself, and all dispatch on it. Elsewhere, no change."""
    if not window.bridged[t]:
        return wind_mw, weights
    return np.full_like(wind_mw, window.wind_mw[t]), weights / weights.sum(axis=-1, keepdims=True)


def located(error: StudyError, name: str, window: Window, t: int) -> StudyError:
    return type(error)(f"{name}, interval {t} ({window.time[t]}): {error}.")
