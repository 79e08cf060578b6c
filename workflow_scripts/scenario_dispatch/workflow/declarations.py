"""What a rule can declare as an input or a parameter, besides Snakemake's plain values."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from scenario_dispatch.workflow.settings.study import Study

Wildcards = Mapping[str, str]  # of one job, without `study`


@dataclass(frozen=True)
class FromStudy:
    """A function of the study, and of those of the job's wildcards that it names."""

    function: Callable[..., Any]

    def value(self, study: Study, wildcards: Wildcards) -> Any:
        names = _wildcard_names(self.function)
        wanted = wildcards if names is None else {name: wildcards[name] for name in names}
        return self.function(study, **wanted)


@dataclass(frozen=True)
class Shared:
    """An output of another rule. A variant takes the base study's file if that is the same."""

    pattern: str
    wildcards: Mapping[str, Any]  # each a value, a list of values, or a function that gives either


@dataclass(frozen=True)
class OfVariants:
    """An output of another rule, for each of the study's variants."""

    pattern: str


@dataclass(frozen=True)
class AllResults:
    """Every table, figure and record that the study and its variants have."""


@dataclass(frozen=True)
class PossibleResults:
    """Every table, figure and record that any study can have, relative to the study's folder."""


@dataclass(frozen=True)
class Upstream:
    """The fingerprint files of the jobs that make the rule's other inputs."""


@dataclass(frozen=True)
class OwnFingerprint:
    """The job's own fingerprint, and what it was computed from."""

    only_if: FromStudy | None  # which studies have this job; None is all


Declaration = (
    FromStudy | Shared | OfVariants | AllResults | PossibleResults | Upstream | OwnFingerprint
)


@dataclass(frozen=True, eq=False)
class Declared:
    """A declaration as it stands in a rule. To Snakemake it is a function of the wildcards."""

    declaration: Declaration
    evaluate: Callable[["Declared", Any], Any]

    # Snakemake asks for this at each call, and working it out would take longer than the call.
    __signature__ = inspect.signature(lambda wildcards: None)

    def __call__(self, wildcards: Any) -> Any:
        return self.evaluate(self, wildcards)


@cache
def _wildcard_names(function: Callable[..., Any]) -> list[str] | None:
    """Return the names of its parameters after the study, or None if it takes any."""
    _study, *parameters = inspect.signature(function).parameters.values()
    if any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        return None
    return [parameter.name for parameter in parameters]
