"""Reads the cost curves in a case's table `gencost`."""

from functools import partial

import numpy as np

from scenario_dispatch.common.arrays import Floats
from scenario_dispatch.data.cost_curves import Curve, through_points
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.matpower.tables import Case, Matrix

# The values of the column MODEL.
PIECEWISE_LINEAR = 1
POLYNOMIAL = 2


def read_cost_curves(case: Case, generator_count: int, rows: list[int]) -> list[Curve]:
    """The curves of the generators in those rows."""
    costs = case.matrix("gencost", ragged=True)
    # A second row for each generator gives the cost of reactive power.
    if len(costs) not in (generator_count, 2 * generator_count):
        raise StudyError(
            f"{costs.source}: `gencost` has {len(costs)} rows for {generator_count} generators. "
            "Give one for each."
        )
    return [_read_curve(costs, row) for row in rows]


def _read_curve(costs: Matrix, row: int) -> Curve:
    """A row has the cells MODEL, STARTUP, SHUTDOWN and NCOST, and then the curve's numbers."""
    cells = costs.values[row]
    curve = None
    if len(cells) >= 4 and 0 <= cells[3] < np.inf:
        model, count, numbers = cells[0], int(cells[3]), cells[4:]
        if model == POLYNOMIAL and _has_numbers(numbers, count):
            curve = _polynomial(numbers[:count])
        elif model == PIECEWISE_LINEAR and count and _has_numbers(numbers, 2 * count):
            curve = _piecewise_linear(numbers[: 2 * count].reshape(-1, 2))
    if curve is None:
        raise StudyError(
            f"{costs.where(row)}: is not a valid cost. Give model 2 with NCOST coefficients, or "
            "model 1 with NCOST points in rising order."
        )
    return curve


def _has_numbers(cells: Floats, count: int) -> bool:
    return len(cells) >= count and bool(np.isfinite(cells[:count]).all())


def _polynomial(coefficients: Floats) -> Curve:
    return Curve(lambda output_mw: np.asarray(np.polyval(coefficients, output_mw), float))


def _piecewise_linear(points: Floats) -> Curve | None:
    """From rows of MW and dollars per hour. None unless there are two or more, in rising order."""
    # Files pad short curves with zeros, or by repeating a point.
    last_nonzero = np.flatnonzero(points.any(axis=1)).max(initial=0)
    points = points[: last_nonzero + 1]
    is_new = np.concatenate([[True], (points[1:] != points[:-1]).any(axis=1)])
    output_mw, cost_per_hour = points[is_new].T
    if len(output_mw) < 2 or (np.diff(output_mw) <= 0).any():
        return None
    return Curve(partial(through_points, output_mw, cost_per_hour), output_mw)
