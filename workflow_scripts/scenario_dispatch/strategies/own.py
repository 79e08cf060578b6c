"""A user's own strategy: a file whose `make(scenarios, **options)` returns the function."""

import copy

import numpy as np

from scenario_dispatch.errors import StudyError
from scenario_dispatch.own_code.files import source_files
from scenario_dispatch.own_code.running import blaming, load_module
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy, checked
from scenario_dispatch.strategies.interval import Interval


def make(setup: Setup) -> Strategy:
    key, options = (
        f"own_strategies.{setup.options['name']}",
        copy.deepcopy(setup.options["options"]),
    )
    files = tuple(source_files(key, setup.options["file"]))
    with blaming(key, files):
        if not callable(own_make := getattr(load_module(files, options), "make", None)):
            raise StudyError("it has no function `make(scenarios, **options)`. Add one")
    with blaming(key, files, own_make):
        if not callable(strategy := own_make(setup.size, **options)):
            raise StudyError("`make` must return a function of (interval, rng)")

    def own(interval: Interval, rng: np.random.Generator) -> Scenarios:
        with blaming(key, files, strategy):
            if not isinstance(scenarios := strategy(interval, rng), Scenarios):
                raise StudyError("the strategy must return `Scenarios(errors_mw, weights)`")
            return checked(scenarios, interval)

    return own
