"""The settings that a job needs to build one strategy."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from scenario_dispatch.strategies.registry import OWN_MODULE


@dataclass(frozen=True)
class StrategySettings:
    module: str  # in this package
    options: Mapping[str, Any] = field(default_factory=dict)  # keyword arguments of its `make`
    seed: int | None = None  # None if it is not random

    @property
    def is_own(self) -> bool:
        return self.module == OWN_MODULE
