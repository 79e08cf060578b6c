"""Dispatching one window from a program or a notebook."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from scenario_dispatch.data.system import Costs
from scenario_dispatch.data.window import Window
from scenario_dispatch.dispatch.balancers import balanced
from scenario_dispatch.dispatch.run import Run
from scenario_dispatch.dispatch.simulator import Simulator
from scenario_dispatch.dispatch.solvers.merit_check import warn_of_edit
from scenario_dispatch.error_models.by_name import make_error_model
from scenario_dispatch.error_models.model import ErrorModel
from scenario_dispatch.readers.flexibility import BalancingSettings, NoFastUnits, read_flexibility
from scenario_dispatch.readers.formats import open_system
from scenario_dispatch.strategies.base import Strategy
from scenario_dispatch.strategies.by_name import NamedStrategy
from scenario_dispatch.strategies.cells import PERFECT


def simulate(
    window: Window,
    error_model: ErrorModel | Callable[..., Any],
    strategy: Strategy,
    costs: Costs | None = None,
    *,
    seed: int | np.random.Generator = 0,
    name: str = "run",
    solver: str = "auto",
    balancing: Mapping[str, Any] | None = None,
) -> Run:
    """Dispatch `window` with the scenarios that `strategy(interval, rng)` returns.

    `error_model` may also be the function `fit` of a forecast of your own. `balancing` has the keys
    of that section of the config.
    """
    is_perfect = isinstance(strategy, NamedStrategy) and strategy.name == PERFECT.strategy
    try:
        window = with_balancing(window, balancing)
    except NoFastUnits:
        if not is_perfect:
            raise
        # It has no error, so its cost does not depend on which units could respond to one.
        window = with_balancing(window, {**(balancing or {}), "fast_units": False})
    if not isinstance(error_model, ErrorModel):
        error_model = make_error_model(window, error_model)
    simulator = Simulator(
        window, error_model, costs or Costs(), solver, name, has_foresight=is_perfect
    )
    if isinstance(strategy, NamedStrategy) and strategy.entry.aims and simulator.is_edited:
        warn_of_edit([strategy.name])
    return simulator.run(strategy, np.random.default_rng(seed), name)


def with_balancing(window: Window, balancing: Mapping[str, Any] | None) -> Window:
    """Read the fast units and batteries from the files of the window's system."""
    settings = BalancingSettings.of({} if balancing is None else balancing, window.lead_minutes)
    if not settings.is_on or window.balancing:
        return window
    system = window.system
    source = open_system(system.path or None)
    flexibility = read_flexibility(
        source, settings, system.is_network, system.load.interval_minutes
    )
    if len(flexibility.fast_units) and not np.isin(flexibility.fast_units, system.units.name).any():
        raise NoFastUnits(
            "balancing.fast_units: the system has none of the fast units in the files that it was "
            "read from. Set it to false, or change the units in those files."
        )
    return balanced(window, flexibility)
