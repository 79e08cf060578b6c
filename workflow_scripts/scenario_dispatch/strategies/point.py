"""The baseline that decides on the forecast's own point, against which scenarios are valued."""

import numpy as np

from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy


def make(setup: Setup) -> Strategy:
    return lambda interval, rng: Scenarios(interval.errors.point(), np.ones(1))
