import numpy as np

import scenario_dispatch as sd


def make(scenarios, lowest=0.01):
    probabilities = np.geomspace(lowest, 0.5, scenarios)
    weights = np.diff([0, *probabilities[1:], 1])

    def strategy(interval, rng):
        return sd.Scenarios(interval.errors.quantile(probabilities), weights)

    return strategy
