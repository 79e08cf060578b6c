"""Dispatching one window from a program or a notebook."""

import logging
from collections.abc import Callable
from typing import Any

import numpy as np

from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.simulator import Simulator
from scenario_dispatch.dispatch.solvers.merit_check import warn_of_edit
from scenario_dispatch.error_models.by_name import make_error_model
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.strategies.base import Strategy
from scenario_dispatch.strategies.by_name import NamedStrategy

log = logging.getLogger(__name__)


def simulate(
    window: Window,
    error_model: ErrorModel | Callable[..., Any],
    strategy: Strategy,
    costs: Costs | None = None,
    *,
    seed: int | np.random.Generator = 0,
    name: str = "run",
    solver: str = "auto",
) -> Run:
    """Dispatch `window` with the scenarios that `strategy(interval, rng)` returns.

    `error_model` may also be the function `fit` of a forecast of your own.
    """
    if not isinstance(error_model, ErrorModel):
        error_model = make_error_model(window, error_model)
    if warning := window.actual_values_warning():
        log.warning(warning)
    simulator = Simulator(window, error_model, costs or Costs(), solver, name)
    if isinstance(strategy, NamedStrategy) and strategy.entry.aims and simulator.is_edited:
        warn_of_edit([strategy.name])
    return simulator.run(strategy, np.random.default_rng(seed), name)
