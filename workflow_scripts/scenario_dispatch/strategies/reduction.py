"""Scenario reduction: N cached points of a large sample, each weighted by those nearest to it."""

from scenario_dispatch.strategies.bayesian import make

__all__ = ["make"]  # a cached rule is used in the same way, however it was found
