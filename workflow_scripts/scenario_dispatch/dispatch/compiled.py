"""Compiling the Pyomo model, once, into matrices in which its inputs are parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from scenario_dispatch.arrays import Floats, Ints
from scenario_dispatch.errors import StudyError

_RECOURSE = ("wind_mw", "unserved_mw", "excess_mw", "forward_mw", "backward_mw")


@dataclass(frozen=True)
class Limits:
    """The limits of the columns, and then of the rows, that move with the inputs.

    `offset + slope @ inputs` is (depth, 2, moving): candidates for each lower limit and for
    each negated upper limit, of which the greatest binds.
    """

    columns: Ints
    rows: Ints
    offset: Floats
    slope: Any


@dataclass(frozen=True)
class CompiledModel:
    """An LP whose limits are affine in the inputs, and whose costs are linear in the weights."""

    matrix: Any  # (rows, columns)
    row_range: Floats  # (2, rows) with the inputs at 0
    column_range: Floats  # (2, columns)
    limits: Limits
    row_inputs: Any  # (rows, inputs): what each input adds to each row
    base_cost: Floats  # (columns,) the objective with all weights 0
    scenario_cost: Any  # (columns, scenarios)
    reported_cost: Any  # (1 + scenarios, columns + inputs): the first stage's, each scenario's
    reported_offset: Floats
    inputs: dict[str, slice]  # where each input variable lies in the vector of inputs
    variables: dict[str, Ints]  # each variable's columns; the recourse's are (scenarios, ...)


def compile_model(model: pyo.ConcreteModel, input_names: Sequence[str]) -> CompiledModel:
    """Treat the named variables as inputs. An inequality in one variable becomes its bound.

    That keeps the ramp and capacity constraints, which read best as constraints, out of the LP.
    The model is spent afterwards.
    """
    blocks = list(model.scenario.values())
    model.weight.store_values(0.0)
    model.parts = pyo.ObjectiveList()
    for expression in (model.objective.expr, model.tie_break, *(block.cost for block in blocks)):
        model.parts.add(expression)
    model.objective.deactivate()
    form = LinearStandardFormCompiler().write(
        model, format=StandardFormFormat.EXTENDED_MIXED_STANDARD_FORM
    )

    pinned: list[Any] = []
    inputs = {}
    for name in input_names:
        members = list(model.component(name).values())
        inputs[name] = slice(len(pinned), len(pinned) + len(members))
        pinned += members
    pinned_ids = set(map(id, pinned))
    free = [v for v in model.component_data_objects(pyo.Var) if id(v) not in pinned_ids]
    for variable in free:
        if not variable.is_continuous():
            raise StudyError(f"model.py: {variable.name} is not continuous; the model is an LP.")
    position = {id(variable): i for i, variable in enumerate(free + pinned)}
    count = len(form.columns)
    reorder = sparse.csr_array(
        (np.ones(count), (np.arange(count), [position[id(v)] for v in form.columns])),
        shape=(count, len(position)),
    )
    whole, cost = sparse.csr_array(form.A @ reorder), sparse.csr_array(form.c @ reorder)
    matrix, shift = whole[:, : len(free)], whole[:, len(free) :]
    row_range = _row_range(form)
    column_range = np.array(
        [(v.value, v.value) if v.fixed else v.bounds for v in free], dtype=float
    ).T
    column_range = np.where(np.isnan(column_range), [[-np.inf], [np.inf]], column_range)

    entries = np.diff(matrix.indptr)
    # An equation stays a row even so, because prices are read from the duals of rows.
    is_bound = (entries == 1) & (row_range[0] != row_range[1])
    single, kept = np.flatnonzero(is_bound), np.flatnonzero((entries > 0) & ~is_bound)

    def columns_of(variable: Any) -> list[int]:
        return [position[id(member)] for member in variable.values()]

    variables = {
        variable.name: np.array(columns_of(variable), dtype=np.int64)
        for variable in model.component_objects(pyo.Var, descend_into=False)
        if variable.name not in inputs
    }
    variables |= {
        n: np.array([columns_of(b.component(n)) for b in blocks], dtype=np.int64) for n in _RECOURSE
    }
    offset = np.asarray(form.c_offset, dtype=float)
    return CompiledModel(
        matrix=matrix[kept],
        row_range=row_range[:, kept],
        column_range=column_range,
        limits=_limits(matrix, shift, single, kept, row_range, column_range),
        row_inputs=shift[kept],
        base_cost=cost[[0], : len(free)].toarray()[0],
        scenario_cost=sparse.csr_array(cost[2:, : len(free)].T),
        reported_cost=sparse.vstack([cost[[0]] - cost[[1]], cost[2:]], format="csr"),
        reported_offset=np.concatenate([offset[:1] - offset[1:2], offset[2:]]),
        inputs=inputs,
        variables=variables,
    )


def _row_range(form: Any) -> Floats:
    kind = np.array([row[1].name for row in form.rows])
    rhs, width = np.asarray(form.rhs, dtype=float), np.asarray(form.rhs_range, dtype=float)
    return np.where(kind == "LOWER", [rhs, rhs + width], [rhs - width, rhs])


def _limits(
    matrix: Any, shift: Any, single: Ints, kept: Ints, row_range: Floats, column_range: Floats
) -> Limits:
    """Move the inputs' share of each row, `shift @ inputs`, over to the row's limits.

    The `single` rows bound a column, and the `kept` ones stay rows.
    """
    rows = np.flatnonzero(np.diff(shift[kept].indptr))
    columns, places = np.unique(matrix[single].indices, return_inverse=True)
    count = len(columns) + len(rows)

    # By side and place: a constant, and the row of `shift` to add with its factor.
    candidates: dict[tuple[int, int], list[tuple[float, int, float]]] = {}
    sources = zip(
        [*single, *kept[rows]],
        [*places, *range(len(columns), count)],
        [*(1 / matrix[single].data), *np.ones(len(rows))],
        strict=True,
    )
    for row, place, scale in sources:
        for side, value in enumerate(row_range[:: 1 if scale > 0 else -1, row] * scale):
            if np.isfinite(value):
                candidates.setdefault((side, place), []).append((value, row, -scale))
    for side, place in np.argwhere(np.isfinite(column_range[:, columns])):
        candidates.setdefault((side, place), []).append((column_range[side, columns[place]], 0, 0))

    offset = np.full((max(map(len, candidates.values())), 2, count), -np.inf)
    picks = []
    for (side, place), found in candidates.items():
        sign = -1 if side else 1
        for depth, (value, row, scale) in enumerate(found):
            offset[depth, side, place] = sign * value
            picks.append((sign * scale, (2 * depth + side) * count + place, row))
    factor, *where = zip(*picks, strict=True)
    pick = sparse.csr_array((factor, tuple(where)), shape=(offset.size, shift.shape[0]))
    return Limits(columns, rows, offset, sparse.csr_array(pick @ shift))
