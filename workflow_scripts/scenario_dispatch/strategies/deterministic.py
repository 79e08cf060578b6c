"""The baseline that trusts persistence."""

import numpy as np

from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy


def make(setup: Setup) -> Strategy:
    no_error = Scenarios(np.zeros((1, len(setup.window.series))), np.ones(1))
    return lambda interval, rng: no_error
