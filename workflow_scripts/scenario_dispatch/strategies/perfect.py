"""The baseline that knows the coming interval's wind, solar and load."""

import numpy as np

from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy
from scenario_dispatch.strategies.interval import Interval


def make(setup: Setup) -> Strategy:
    errors_mw = setup.window.errors_mw

    def perfect(interval: Interval, rng: np.random.Generator) -> Scenarios:
        return Scenarios(errors_mw[interval.index, None], np.ones(1))

    return perfect
