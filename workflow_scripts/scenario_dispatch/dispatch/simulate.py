"""Dispatching one window from a program or a notebook."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.balancers import balanced
from scenario_dispatch.dispatch.cell import CellTask, run_cell
from scenario_dispatch.dispatch.run import Replication, Run
from scenario_dispatch.dispatch.solvers.merit_check import warn_of_edit
from scenario_dispatch.error_models.by_name import make_error_model
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.balancing_settings import BalancingSettings
from scenario_dispatch.readers.flexibility import NoFastUnits, select_flexibility
from scenario_dispatch.strategies.base import Setup, Strategy, Streams
from scenario_dispatch.strategies.by_name import NamedStrategy
from scenario_dispatch.strategies.cells import PERFECT


def simulate(
    window: Window,
    error_model: ErrorModel | Callable[..., Any] | None,
    strategy: Strategy,
    costs: Costs | None = None,
    *,
    seed: int | np.random.Generator = 0,
    name: str = "run",
    solver: str = "auto",
    balancing: Mapping[str, Any] | None = None,
    unit_output: bool = False,
) -> Run:
    """Dispatch `window` with the scenarios that `strategy(interval, rng)` returns.

    `error_model` may also be the function `fit` of a forecast of your own, or None for `perfect`.
    `balancing` has the keys of that section of the config. With `unit_output`, the run has
    `unit_mw`.
    """
    is_perfect = isinstance(strategy, NamedStrategy) and strategy.name == PERFECT.strategy
    try:
        window = with_balancing(window, balancing)
    except NoFastUnits:
        if not is_perfect:
            raise
        # It has no error, so its cost does not depend on which units could respond to one.
        window = with_balancing(window, {**(balancing or {}), "fast_units": False})
    if error_model is None:
        if not is_perfect:
            raise StudyError("error_model: only `perfect` needs none. Use `make_error_model`.")
        error_model = ErrorModel.without_error(window)
    elif not isinstance(error_model, ErrorModel):
        error_model = make_error_model(window, error_model)
    setup = Setup(window, window.system.plant_costs.added_to(costs or Costs()))
    streams: Streams = {None: np.random.default_rng(seed)}
    task = CellTask(
        name, setup, strategy, error_model, streams, is_perfect, solver, keeps_units=unit_output
    )
    replications: list[Replication] = []
    _, simulator = run_cell(task, replications.append)
    if isinstance(strategy, NamedStrategy) and strategy.entry.aims and simulator.is_edited:
        warn_of_edit([strategy.name])
    return replications[0].run


def with_balancing(window: Window, balancing: Mapping[str, Any] | None) -> Window:
    """Give the window those fast units and batteries of its system that the settings select."""
    settings = BalancingSettings.of(balancing).at_lead(window.lead_minutes)
    settings = settings.with_storage_default(window.system.roster.uses_storage)
    if not settings.is_on or window.balancing:
        return window
    return balanced(window, select_flexibility(window.system, settings))
