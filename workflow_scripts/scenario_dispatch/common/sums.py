"""Sums of Pyomo's variables."""

from collections.abc import Iterable
from typing import Any

import pyomo.core as pyo

from scenario_dispatch.common.arrays import Floats


def dot(coefficients: Floats, terms: Iterable[Any]) -> Any:
    """Return the sum of the products, without the terms whose coefficient is 0."""
    pairs = zip(coefficients.tolist(), terms, strict=True)
    return pyo.quicksum(coefficient * term for coefficient, term in pairs if coefficient)
