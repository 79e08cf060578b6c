"""The rival that scenarios must beat: dispatching on one quantile of the error model.

With reserves, it dispatches on a central quantile, and buys the rest of the margin as reserve.
"""

import logging

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.deciding.in_window import deciding_probabilities, recent_rows
from scenario_dispatch.strategies.interval import Interval

log = logging.getLogger(__name__)


def make(setup: Setup, quantile: float | None = None) -> Strategy:
    is_derived = quantile is None or setup.costs.reserve is not None
    if is_derived and recent_rows(setup.window) is None:
        raise StudyError(
            f"weeks: `margin` derives its quantile from the days before {setup.window.first_day}, "
            "and the data have none. Start a day later. Without reserves, you may set "
            "`margin.quantile` instead."
        )
    output, reserve = deciding_probabilities(setup)
    central = output if setup.window.balancing else 0.5
    holds_reserve = reserve < output and (quantile is None or quantile < central)
    level = reserve if quantile is None else quantile
    log.debug(f"The margin is at the {level:.3%} quantile.")
    if holds_reserve:
        levels, weights = [level, central], reserve_weights(level)
    else:
        levels, weights = [level], np.ones(1)

    def margin(interval: Interval, rng: np.random.Generator) -> Scenarios:
        return Scenarios(interval.errors.quantile(levels), weights)

    return margin


def reserve_weights(probability: float) -> Floats:
    """Weigh a margin and the forecast so that the margin is covered by reserve, not by output."""
    chance = np.sqrt(max(probability, 1e-6))
    return np.array([chance, 1 - chance])
