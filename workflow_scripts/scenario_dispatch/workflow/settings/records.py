"""Groups of settings that scripts are given. This module imports nothing that is slow to load."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

BASE = "(base)"  # the study itself, in a table of its variants


@dataclass(frozen=True)
class WindowSettings:
    """How a window is made from the data. All but the last are as in `make_window`."""

    days: int
    lead_intervals: int
    uncertain: list[str]
    minimum_output: bool = False
    # If it is given, the window is by the hour, as it is seen at that hour of the day before.
    decided_at_hour: int | None = None


@dataclass(frozen=True)
class ModelSettings:
    """How an error model is made. For the dispatch, the two t models have rules of their own."""

    module: str  # in `error_models/`, with a function `make(window, key, **options)`
    key: str  # names the model in messages
    options: Mapping[str, Any]


@dataclass(frozen=True)
class NodeSettings:
    module: str  # in `strategies/quadrature/`
    options: Mapping[str, Any]  # keyword arguments of its `optimise_rule`


@dataclass(frozen=True)
class SweptLead:
    """One variant of a sweep of leads. The fields are the first columns of `leads.csv`."""

    sweep: str  # the first variant of that sweep
    variant: str
    lead_intervals: int
    lead_minutes: int


@dataclass(frozen=True)
class SweptBatteries:
    """One variant of a sweep of batteries. The fields are the first columns of `batteries.csv`."""

    sweep: str  # the first variant of that sweep
    wind: str  # its kind and its origin
    variant: str
    power_mw: float  # of all the added batteries
    energy_mwh: float
