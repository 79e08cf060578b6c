"""A linear Pyomo model as the matrices and ranges that HiGHS takes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from scenario_dispatch.common.arrays import Floats


def standard_form(model: pyo.ConcreteModel) -> Any:
    return LinearStandardFormCompiler().write(
        model, format=StandardFormFormat.EXTENDED_MIXED_STANDARD_FORM
    )


def range_of_rows(form: Any) -> Floats:
    """(2, rows)"""
    kind = np.array([row[1].name for row in form.rows])
    rhs = np.asarray(form.rhs, dtype=float)
    width = np.asarray(form.rhs_range, dtype=float)
    return np.where(kind == "LOWER", [rhs, rhs + width], [rhs - width, rhs])


def range_of_columns(variables: Sequence[Any]) -> Floats:
    """(2, variables)"""
    given = np.array([(v.value, v.value) if v.fixed else v.bounds for v in variables], float).T
    return np.where(np.isnan(given), [[-np.inf], [np.inf]], given)
