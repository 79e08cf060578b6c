"""The built-in strategies and baselines, for programs that use the library."""

import inspect
from collections.abc import Mapping
from importlib import import_module
from typing import Any

import numpy as np

from scenario_dispatch.common.counts import MAX_SCENARIOS, require_count
from scenario_dispatch.data.window import Window
from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.base import (
    Scenarios,
    Setup,
    Strategy,
    build_strategy,
    strategy_module,
)
from scenario_dispatch.strategies.interval import Interval
from scenario_dispatch.strategies.quadrature.rule import Rule
from scenario_dispatch.strategies.registry import ENTRIES, STRATEGIES, Entry


def make_strategy(name: str, scenarios: int | None = None, **options: Any) -> Strategy:
    """`options` are those of its section of the config. Of the baselines, only `dense` has an N."""
    if name not in ENTRIES:
        raise StudyError(f"There is no strategy {name!r}. Choose among {', '.join(ENTRIES)}.")
    accepted = _option_names(ENTRIES[name])
    if unknown := sorted(options.keys() - accepted):
        known = ", ".join(option for option in accepted if option != "scenarios")
        raise StudyError(f"{name} has no option {unknown[0]!r}. It has: {known or 'none'}.")
    if scenarios is not None or name in STRATEGIES:
        require_count(f"{name}: scenarios", scenarios, MAX_SCENARIOS)
        if "scenarios" in accepted:
            options["scenarios"] = scenarios
    if not 0 <= (options.get("defensive_share") or 0) <= 1:
        raise StudyError(f"{name}: defensive_share must lie between 0 and 1.")
    if options.get("quantile") is not None and not 0 < options["quantile"] < 1:
        raise StudyError(f"{name}: quantile must be a probability above 0 and below 1.")
    if options.get("length_scale") is not None and not options["length_scale"] > 0:
        raise StudyError(f"{name}: length_scale must be above 0.")
    return NamedStrategy(name, int(scenarios or 1), options)


def _option_names(entry: Entry) -> list[str]:
    _setup, *names = inspect.signature(strategy_module(entry.module).make).parameters
    return [*entry.node_options, *names]


def rule_for(module: str, df: float, dimension: int, size: int, **options: Any) -> Rule:
    """Place `size` nodes for a standard t, by that module of `quadrature/`."""
    optimise_rule = import_module(f"scenario_dispatch.strategies.quadrature.{module}").optimise_rule
    rule: Rule = optimise_rule(df, dimension, size, **options)
    return rule


class NamedStrategy:
    """Builds itself for the window, costs and t of the intervals that it is called with."""

    def __init__(self, name: str, size: int, options: Mapping[str, Any]) -> None:
        self.name = name
        self.entry = ENTRIES[name]
        self._size = size
        self._options = options
        self._rules: dict[tuple[float, int], Rule] = {}  # by the t's df and dimension
        self._window: Window | None = None
        self._built_for: object = None

    def __call__(self, interval: Interval, rng: np.random.Generator) -> Scenarios:
        window = interval.link.window()
        df, dimension = interval.errors.df, interval.errors.dimension
        if window is not self._window or (interval.costs, df, dimension) != self._built_for:
            options = self.entry.options_for_make(self._options)
            setup = Setup(window, interval.costs, self._size, options, self._rule(df, dimension))
            self._strategy = build_strategy(self.entry.module, setup)
            self._window = window
            self._built_for = interval.costs, df, dimension
        return self._strategy(interval, rng)

    def _rule(self, df: float, dimension: int) -> Rule | None:
        if self.entry.nodes and (df, dimension) not in self._rules:
            options = self.entry.options_for_nodes(self._options)
            rule = rule_for(self.entry.nodes, df, dimension, self._size, **options)
            self._rules[df, dimension] = rule
        return self._rules.get((df, dimension))
