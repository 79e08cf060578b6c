"""Compiling the Pyomo model, once, into matrices in which its inputs are parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.core as pyo
from scipy import sparse

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.common.standard_form import range_of_columns, range_of_rows, standard_form
from scenario_dispatch.dispatch.algebra import INPUT, TOTAL
from scenario_dispatch.dispatch.solvers.bids import Bids
from scenario_dispatch.dispatch.solvers.limits import Conditions, Limits
from scenario_dispatch.errors import StudyError

# Pairs of a place and a factor, and a bound: the sum of factor × the value at its place ≥ bound.
Inequality = tuple[frozenset[tuple[int, float]], float]


@dataclass(frozen=True, eq=False)
class CompiledModel:
    """An LP whose limits are affine in the inputs, and whose costs are linear in the weights."""

    matrix: Any  # (rows, columns)
    row_range: Floats  # (2, rows) with the inputs at 0
    column_range: Floats  # (2, columns)
    limits: Limits  # of the columns and rows whose range moves with the inputs
    base_cost: Floats  # (columns,) the objective with all weights 0
    scenario_cost: Any  # (columns, scenarios)
    bids: Bids  # the part of each scenario's objective that moves with the inputs
    reported_cost: Any  # (1 + scenarios, columns + inputs): the first stage's, each scenario's
    reported_offset: Floats
    inputs: dict[str, slice]  # where each input variable lies in the vector of inputs
    first_stage: dict[str, Ints]  # each variable's columns
    recourse: dict[str, Ints]  # each variable's columns, (scenarios, entries)
    decisions: list[str]  # the first-stage variables that settlement takes as given

    @cached_property
    def places(self) -> dict[str, Ints]:
        """Where each variable lies in a vector of the columns and then the inputs."""
        columns = len(self.base_cost)
        inputs = {name: columns + np.arange(at.start, at.stop) for name, at in self.inputs.items()}
        return inputs | self.first_stage | self.recourse

    def inequalities(self) -> set[Inequality]:
        """Return the whole feasible set: every bound and row, with its inputs."""
        rows, columns = self.matrix.shape
        moving = self.limits.conditions
        targets = sparse.vstack([sparse.eye_array(columns), self.matrix], format="csr")
        steady = np.setdiff1d(np.arange(columns + rows), moving.target)
        terms = sparse.block_array(
            [[targets[moving.target], -moving.slope], [targets[steady], None]], format="csr"
        )
        steady_range = np.hstack([self.column_range, self.row_range])[:, steady]
        low, high = np.hstack([[moving.low, moving.high], steady_range])
        both_sides = sparse.vstack([terms, -terms], format="lil")
        bounds = [*low, *-high]
        return {
            (frozenset(zip(places, factors, strict=True)), bound)
            for places, factors, bound in zip(both_sides.rows, both_sides.data, bounds, strict=True)
            if bound > -np.inf
        }


def compile_model(model: pyo.ConcreteModel, *, settling: bool = False) -> CompiledModel:
    """Compile the model, which cannot be used afterwards.

    In settlement, the first-stage decisions are inputs too. An inequality in one variable becomes
    a bound, so the ramp and capacity limits read as constraints but add no rows to the LP.
    """
    layout = _Layout(model, settling)
    bids = Bids.of(model, layout.place_of, len(layout.variables))
    form = _form_with_parts(model)
    coefficients = layout.in_order(form.columns, form.A)
    cost = layout.in_order(form.columns, form.c)
    columns = len(layout.variables)
    matrix, by_input = coefficients[:, :columns], coefficients[:, columns:]
    row_range = range_of_rows(form)
    column_range = range_of_columns(layout.variables)

    entries = np.diff(matrix.indptr)
    is_bound = (entries == 1) & (row_range[0] != row_range[1])  # an equation stays a row
    bounds = np.flatnonzero(is_bound)
    rows = np.flatnonzero((entries > 0) & ~is_bound)
    bounded, factor = matrix[bounds].indices, matrix[bounds].data
    from_inequalities = Conditions.solved_for(
        bounded, factor, by_input[bounds], row_range[:, bounds]
    )
    # Those variables also keep the bounds that they were declared with.
    declared = np.unique(bounded)
    no_slope = sparse.csr_array((len(declared), by_input.shape[1]))
    low, high = column_range[:, declared]
    from_declarations = Conditions(declared, low, high, no_slope)
    moving = np.flatnonzero(np.diff(by_input[rows].indptr))  # the rows that hold an input
    from_rows = Conditions.solved_for(
        columns + moving, np.ones(len(moving)), by_input[rows[moving]], row_range[:, rows[moving]]
    )

    offset = np.asarray(form.c_offset, dtype=float)
    return CompiledModel(
        matrix=matrix[rows],
        row_range=row_range[:, rows],
        column_range=column_range,
        limits=Limits(from_inequalities, from_declarations, from_rows),
        base_cost=cost[[0], :columns].toarray()[0],
        scenario_cost=sparse.csr_array(cost[2:, :columns].T),
        bids=bids,
        reported_cost=sparse.vstack([cost[[0]] - cost[[1]], cost[2:]], format="csr"),
        reported_offset=np.concatenate([offset[:1] - offset[1:2], offset[2:]]),
        inputs=layout.inputs,
        first_stage=layout.first_stage(),
        recourse=layout.recourse(),
        decisions=layout.decisions(),
    )


def _first_stage_variables(block: Any) -> dict[str, Any]:
    """Find the variables outside `m.scenario`, in blocks of any depth, by their full names."""
    found = {v.name: v for v in block.component_objects(pyo.Var, descend_into=False)}
    for inner in block.component_data_objects(pyo.Block, descend_into=False):
        if inner.parent_component() is not block.model().scenario:
            found |= _first_stage_variables(inner)
    return found


class _Layout:
    """Each variable's place: the LP's columns in the order of declaration, and then the inputs."""

    def __init__(self, model: pyo.ConcreteModel, settling: bool) -> None:
        self._model = model
        self._first_stage = _first_stage_variables(model)
        self.inputs: dict[str, slice] = {}
        given: list[Any] = []
        for name, variable in self._first_stage.items():
            if variable.doc == INPUT or (settling and variable.doc != TOTAL):
                self.inputs[name] = slice(len(given), len(given) + len(variable))
                given += variable.values()
        given_ids = set(map(id, given))
        self.variables = [
            variable
            for variable in model.component_data_objects(pyo.Var)
            if id(variable) not in given_ids
        ]
        for variable in self.variables:
            if not variable.is_continuous():
                raise StudyError(
                    f"the model's variable {variable.name} is not continuous, but the dispatch "
                    "is an LP. Make it continuous"
                )
        self._place = {id(variable): i for i, variable in enumerate(self.variables + given)}

    def place_of(self, variable: Any) -> int:
        return self._place[id(variable)]

    def decisions(self) -> list[str]:
        return [name for name in self.first_stage() if self._first_stage[name].doc != TOTAL]

    def in_order(self, variables: Sequence[Any], matrix: Any) -> Any:
        """Turn a matrix with a column for each of `variables` into one with a column a place."""
        count = len(variables)
        places = [self.place_of(variable) for variable in variables]
        move = sparse.csr_array(
            (np.ones(count), (np.arange(count), places)), shape=(count, len(self._place))
        )
        return sparse.csr_array(matrix @ move)

    def first_stage(self) -> dict[str, Ints]:
        variables = self._first_stage.items()
        return {name: self._places(v) for name, v in variables if name not in self.inputs}

    def recourse(self) -> dict[str, Ints]:
        """Find the variables that all scenarios have."""
        blocks = list(self._model.scenario.values())
        if in_both := sorted(set(_variable_names(blocks[0])) & set(self._first_stage)):
            raise StudyError(f"both stages of the model have a variable {in_both[0]}. Rename one")
        return {
            name: np.array([self._places(block.component(name)) for block in blocks])
            for name in _variable_names(blocks[0])
            if all(block.component(name) is not None for block in blocks)
        }

    def _places(self, variable: Any) -> Ints:
        return np.array([self.place_of(member) for member in variable.values()], dtype=np.int64)


def _variable_names(block: Any) -> list[str]:
    return [v.local_name for v in block.component_objects(pyo.Var, descend_into=False)]


def _form_with_parts(model: pyo.ConcreteModel) -> Any:
    """Compile with several objectives: that at weights of 0, the tie-break, and each scenario's."""
    model.weight.store_values(0.0)
    for block in model.scenario.values():
        block.bid.set_value(0.0)  # it is not linear, and is compiled by itself
    model.parts = pyo.ObjectiveList()
    scenario_costs = (block.cost for block in model.scenario.values())
    for expression in (model.objective.expr, model.tie_break, *scenario_costs):
        model.parts.add(expression)
    model.objective.deactivate()
    return standard_form(model)
