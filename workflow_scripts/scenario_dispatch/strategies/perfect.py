"""The baseline that knows the coming interval's wind."""

import numpy as np

from scenario_dispatch.strategies.base import Interval, Scenarios, Setup, Strategy


def make(setup: Setup) -> Strategy:
    errors_mw = setup.window.wind_mw - setup.window.forecast_mw

    def perfect(interval: Interval, rng: np.random.Generator) -> Scenarios:
        return Scenarios(errors_mw[interval.index, None], np.ones(1))

    return perfect
