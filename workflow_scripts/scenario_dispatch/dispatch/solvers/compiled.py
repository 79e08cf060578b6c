"""Compiling the Pyomo model, once, into matrices in which its inputs are parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.core as pyo
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat
from scipy import sparse

from scenario_dispatch.common.arrays import Floats, Ints
from scenario_dispatch.dispatch.solvers.limits import Conditions, Limits
from scenario_dispatch.errors import StudyError


@dataclass(frozen=True, eq=False)
class CompiledModel:
    """An LP whose limits are affine in the inputs, and whose costs are linear in the weights."""

    matrix: Any  # (rows, columns)
    row_range: Floats  # (2, rows) with the inputs at 0
    column_range: Floats  # (2, columns)
    limits: Limits  # of the columns and rows whose range moves with the inputs
    base_cost: Floats  # (columns,) the objective with all weights 0
    scenario_cost: Any  # (columns, scenarios)
    reported_cost: Any  # (1 + scenarios, columns + inputs): the first stage's, each scenario's
    reported_offset: Floats
    inputs: dict[str, slice]  # where each input variable lies in the vector of inputs
    first_stage: dict[str, Ints]  # each variable's columns
    recourse: dict[str, Ints]  # the same, (scenarios, entries)

    @cached_property
    def places(self) -> dict[str, Ints]:
        """Where each variable lies in a vector of the columns and then the inputs."""
        columns = len(self.base_cost)
        given = {n: columns + np.arange(at.start, at.stop) for n, at in self.inputs.items()}
        return given | self.first_stage | self.recourse

    def inequalities(self) -> set[tuple[frozenset[tuple[int, float]], float]]:
        """The whole feasible set. Each says that Σ factor × the value at its place ≥ a bound."""
        (rows, columns), moving = self.matrix.shape, self.limits.conditions
        targets = sparse.vstack([sparse.eye_array(columns), self.matrix], format="csr")
        steady = np.setdiff1d(np.arange(columns + rows), moving.target)
        terms = sparse.block_array(
            [[targets[moving.target], -moving.slope], [targets[steady], None]], format="csr"
        )
        ranges = np.hstack([self.column_range, self.row_range])[:, steady]
        low, high = np.hstack([[moving.low, moving.high], ranges])
        both = sparse.vstack([terms, -terms], format="lil")
        return {
            (frozenset(zip(places, factors, strict=True)), bound)
            for places, factors, bound in zip(both.rows, both.data, [*low, *-high], strict=True)
            if bound > -np.inf
        }


def compile_model(model: pyo.ConcreteModel, input_names: Sequence[str]) -> CompiledModel:
    """Treat the named variables as inputs. An inequality in one variable becomes its bound.

    That keeps the ramp and capacity constraints, which read best as constraints, out of the LP.
    The model is spent afterwards.
    """
    layout = _Layout(model, input_names)
    form = _standard_form(model)
    whole, cost = (layout.in_order(form.columns, part) for part in (form.A, form.c))
    columns = len(layout.decisions)
    matrix, shift = whole[:, :columns], whole[:, columns:]
    row_range, column_range = _row_range(form), _column_range(layout.decisions)

    entries = np.diff(matrix.indptr)
    is_bound = (entries == 1) & (row_range[0] != row_range[1])  # an equation stays a row
    bounds, rows = np.flatnonzero(is_bound), np.flatnonzero((entries > 0) & ~is_bound)
    bounded, factor = matrix[bounds].indices, matrix[bounds].data
    moving = np.flatnonzero(np.diff(shift[rows].indptr))
    own = np.unique(bounded)
    own_low, own_high = column_range[:, own]
    limits = Limits(
        # The inequalities in one variable, and the bounds that those variables were declared with.
        Conditions.solved_for(bounded, factor, shift[bounds], row_range[:, bounds]),
        Conditions(own, own_low, own_high, sparse.csr_array((len(own), shift.shape[1]))),
        # The rows that hold an input.
        Conditions.solved_for(
            columns + moving, np.ones(len(moving)), shift[rows[moving]], row_range[:, rows[moving]]
        ),
    )

    offset = np.asarray(form.c_offset, dtype=float)
    return CompiledModel(
        matrix=matrix[rows],
        row_range=row_range[:, rows],
        column_range=column_range,
        limits=limits,
        base_cost=cost[[0], :columns].toarray()[0],
        scenario_cost=sparse.csr_array(cost[2:, :columns].T),
        reported_cost=sparse.vstack([cost[[0]] - cost[[1]], cost[2:]], format="csr"),
        reported_offset=np.concatenate([offset[:1] - offset[1:2], offset[2:]]),
        inputs=layout.inputs,
        first_stage=layout.first_stage(),
        recourse=layout.recourse(),
    )


def first_stage_variables(block: Any) -> dict[str, Any]:
    """All that lie outside `m.scenario`, in blocks of any depth, by their full names."""
    found = {v.name: v for v in block.component_objects(pyo.Var, descend_into=False)}
    for inner in block.component_data_objects(pyo.Block, descend_into=False):
        if inner.parent_component() is not block.model().scenario:
            found |= first_stage_variables(inner)
    return found


class _Layout:
    """Each variable's place: the decisions in the order of their declaration, then the inputs."""

    def __init__(self, model: pyo.ConcreteModel, input_names: Sequence[str]) -> None:
        self._model = model
        self._first_stage = first_stage_variables(model)
        self.inputs: dict[str, slice] = {}
        given: list[Any] = []
        for name in input_names:
            members = list(self._first_stage[name].values())
            self.inputs[name] = slice(len(given), len(given) + len(members))
            given += members
        given_ids = set(map(id, given))
        self.decisions = [
            v for v in model.component_data_objects(pyo.Var) if id(v) not in given_ids
        ]
        for variable in self.decisions:
            if not variable.is_continuous():
                raise StudyError(
                    f"model.py: {variable.name} is not continuous; the model is an LP."
                )
        self._place = {id(variable): i for i, variable in enumerate(self.decisions + given)}

    def in_order(self, variables: Sequence[Any], matrix: Any) -> Any:
        """`matrix` has a column for each of `variables`; the result has one for each place."""
        count, places = len(variables), [self._place[id(variable)] for variable in variables]
        move = sparse.csr_array(
            (np.ones(count), (np.arange(count), places)), shape=(count, len(self._place))
        )
        return sparse.csr_array(matrix @ move)

    def first_stage(self) -> dict[str, Ints]:
        variables = self._first_stage.items()
        return {name: self._places(v) for name, v in variables if name not in self.inputs}

    def recourse(self) -> dict[str, Ints]:
        """Every variable that all scenarios have."""
        blocks = list(self._model.scenario.values())
        for name in set(_variable_names(blocks[0])) & set(self._first_stage):
            raise StudyError(f"model.py: both stages have a variable {name}. Rename one.")
        return {
            name: np.array([self._places(block.component(name)) for block in blocks])
            for name in _variable_names(blocks[0])
            if all(block.component(name) is not None for block in blocks)
        }

    def _places(self, variable: Any) -> Ints:
        return np.array([self._place[id(member)] for member in variable.values()], dtype=np.int64)


def _variable_names(block: Any) -> list[str]:
    return [v.local_name for v in block.component_objects(pyo.Var, descend_into=False)]


def _standard_form(model: pyo.ConcreteModel) -> Any:
    """Its costs are the objective with all weights 0, the tie-break, and each scenario's cost."""
    model.weight.store_values(0.0)
    model.parts = pyo.ObjectiveList()
    scenario_costs = (block.cost for block in model.scenario.values())
    for expression in (model.objective.expr, model.tie_break, *scenario_costs):
        model.parts.add(expression)
    model.objective.deactivate()
    return LinearStandardFormCompiler().write(
        model, format=StandardFormFormat.EXTENDED_MIXED_STANDARD_FORM
    )


def _row_range(form: Any) -> Floats:
    kind = np.array([row[1].name for row in form.rows])
    rhs, width = np.asarray(form.rhs, dtype=float), np.asarray(form.rhs_range, dtype=float)
    return np.where(kind == "LOWER", [rhs, rhs + width], [rhs - width, rhs])


def _column_range(variables: Sequence[Any]) -> Floats:
    given = np.array([(v.value, v.value) if v.fixed else v.bounds for v in variables], float).T
    return np.where(np.isnan(given), [[-np.inf], [np.inf]], given)
