"""The built-in strategies and baselines, for programs that use the library."""

from collections.abc import Mapping
from importlib import import_module
from numbers import Integral
from typing import Any

import numpy as np

from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.base import Scenarios, Setup, Strategy, build_strategy
from scenario_dispatch.strategies.interval import Interval, window_of
from scenario_dispatch.strategies.quadrature.rule import Rule
from scenario_dispatch.strategies.registry import ENTRIES, STRATEGIES


def make_strategy(name: str, scenarios: int | None = None, **options: Any) -> Strategy:
    """`options` are those of its section of the config. Of the baselines, only `dense` has an N."""
    if (entry := ENTRIES.get(name)) is None:
        raise StudyError(f"There is no strategy {name!r}. Choose among {', '.join(ENTRIES)}.")
    for key in options.keys() - entry.options:
        raise StudyError(
            f"{name} has no option {key!r}. It has: {', '.join(entry.options) or 'none'}."
        )
    if scenarios is not None or name in STRATEGIES:
        if not isinstance(scenarios, Integral) or scenarios < 1:
            raise StudyError(f"{name}: scenarios must be a whole number from 1, not {scenarios!r}.")
        options["scenarios"] = scenarios
    if not 0 <= (options.get("defensive_share") or 0) <= 1:
        raise StudyError(f"{name}: defensive_share must lie between 0 and 1.")
    if options.get("length_scale") is not None and not options["length_scale"] > 0:
        raise StudyError(f"{name}: length_scale must be above 0.")
    return NamedStrategy(name, int(scenarios or 1), options)


def rule_for(module: str, df: float, dimension: int, size: int, **options: Any) -> Rule:
    place = import_module(f"scenario_dispatch.strategies.quadrature.{module}").optimise_rule
    rule: Rule = place(df, dimension, size, **options)
    return rule


class NamedStrategy:
    """It learns the window, the costs and the t from the intervals, so it serves any run."""

    def __init__(self, name: str, size: int, options: Mapping[str, Any]) -> None:
        self.name, self.entry, self._size, self._options = name, ENTRIES[name], size, options
        self._window: object = None
        self._key: object = None
        self._rules: dict[tuple[float, int], Rule] = {}

    def __call__(self, interval: Interval, rng: np.random.Generator) -> Scenarios:
        window = window_of(interval)
        law = interval.errors.df, interval.errors.dimension
        if window is not self._window or (interval.costs, law) != self._key:
            if self.entry.nodes and law not in self._rules:
                placing = {k: v for k, v in self._options.items() if k == "length_scale"}
                self._rules[law] = rule_for(self.entry.nodes, *law, self._size, **placing)
            rule = self._rules.get(law)
            setup = Setup(window, interval.costs, self._size, self._options, rule)
            self._strategy = build_strategy(self.entry.module, setup)
            self._window, self._key = window, (interval.costs, law)
        return self._strategy(interval, rng)
