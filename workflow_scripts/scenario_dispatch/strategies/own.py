"""A user's own strategy: a file whose `make(scenarios, **options)` returns the function."""

import copy
from collections.abc import Mapping
from typing import Any

import numpy as np

from scenario_dispatch.errors import StudyError
from scenario_dispatch.own_code.files import source_files
from scenario_dispatch.own_code.running import load_module, reporting_user_errors
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy, checked
from scenario_dispatch.strategies.interval import Interval


def make(setup: Setup, name: str, file: str, options: Mapping[str, Any]) -> Strategy:
    key = f"own_strategies.{name}"
    options = copy.deepcopy(options)  # the user's code may change them
    files = tuple(source_files(key, file))
    with reporting_user_errors(key, files):
        own_make = getattr(load_module(files, options), "make", None)
        if not callable(own_make):
            raise StudyError("it has no function `make(scenarios, **options)`. Add one")
    with reporting_user_errors(key, files, own_make):
        strategy = own_make(setup.size, **options)
        if not callable(strategy):
            raise StudyError("`make` must return a function of (interval, rng)")

    def own(interval: Interval, rng: np.random.Generator) -> Scenarios:
        with reporting_user_errors(key, files, strategy):
            scenarios = strategy(interval, rng)
            if not isinstance(scenarios, Scenarios):
                raise StudyError("the strategy must return `Scenarios(errors_mw, weights)`")
            return checked(scenarios, interval)

    return own
