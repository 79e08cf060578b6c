"""Bids: terms of a scenario's objective whose price is an input of the model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.repn import generate_standard_repn

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.errors import StudyError


@dataclass(frozen=True)
class Bids:
    """Each term is factor × an input × a column. Each array is (terms,)."""

    scenario: Ints
    column: Ints
    price: Ints  # the input's place, which is numbered on from the last column
    factor: Floats

    @classmethod
    def of(cls, model: pyo.ConcreteModel, place_of: Callable[[Any], int], columns: int) -> "Bids":
        places, factors = [], []
        for s, block in model.scenario.items():
            form = generate_standard_repn(block.bid.expr, quadratic=True)
            pairs = [sorted(map(place_of, pair)) for pair in form.quadratic_vars]
            are_products = not form.linear_vars and form.nonlinear_expr is None
            if not (are_products and all(column < columns <= price for column, price in pairs)):
                raise StudyError(
                    "each term of `bid_per_hour` must be an input of the model times a "
                    "second-stage variable. Put other terms into `cost_per_hour`"
                )
            places += [(s, column, price) for column, price in pairs]
            factors += form.quadratic_coefs
        scenario, column, price = np.array(places, np.int64).reshape(-1, 3).T
        return cls(scenario, column, price, np.array(factors, float))

    def rates(self, values: Floats, weights: Floats) -> Floats:
        """Return what each term adds to its column's cost. `values` is (places, cases)."""
        return np.asarray((self.factor * weights[self.scenario])[:, None] * values[self.price])

    def expected_per_hour(self, values: Floats, weights: Floats) -> Floats:
        return np.asarray((self.rates(values, weights) * values[self.column]).sum(axis=0))
