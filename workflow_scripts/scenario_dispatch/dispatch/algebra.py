"""Pyomo building blocks that the model and its extensions share."""

from typing import Any

import pyomo.core as pyo

INPUT = "input"
TOTAL = "total"


def model_input(*index: Any) -> pyo.Var:
    """Declare data that change with each interval.

    They are variables so that the model compiles only once. To solve the model with Pyomo
    itself, fix them.
    """
    return pyo.Var(*index, doc=INPUT)


def model_total(*index: Any) -> pyo.Var:
    """Declare a sum of first-stage variables, which settlement computes again from its parts."""
    return pyo.Var(*index, doc=TOTAL)
