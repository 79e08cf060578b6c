"""The LP's cost of one more MWh at settlement."""

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.window import load_shares
from scenario_dispatch.dispatch.extension import Values
from scenario_dispatch.dispatch.solvers.problem import Problem, Stage
from scenario_dispatch.dispatch.solvers.second_stage import LITTLE_MORE_MW


class SettledPrice:
    """Settlement's own duals will not do: where one more MW costs more than one less saves, they
    may lie anywhere between the two. So it is solved again, with a little more load.

    That is done on a copy of the problem, so that it cannot steer a choice among equal optima.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._follow_scope()

    def per_mwh(self, known: Values) -> Floats:
        """`known` holds the inputs of settlement, each (intervals, entries)."""
        if self._scope is not self._problem.scope:
            self._follow_scope()
        shares = load_shares(known["load_mw"])
        load_mw = known["load_mw"] + LITTLE_MORE_MW * shares
        raised = {**known, "load_mw": load_mw, "sheddable_mw": np.maximum(load_mw, 0.0)}
        inputs = {name: values.T for name, values in raised.items()}
        solved = self._stage.solve(inputs, np.ones(1), copies=len(load_mw))
        price_per_mwh = solved.price_per_mwh(self._stage.duals().reshape(-1, len(load_mw)))
        return np.asarray((price_per_mwh.T * shares).sum(axis=1))

    def _follow_scope(self) -> None:
        """Take the lines and buses that the run has needed so far, with their compiled models."""
        self._scope = self._problem.scope
        self._stage = Stage(self._problem.copy(), settling=True)
