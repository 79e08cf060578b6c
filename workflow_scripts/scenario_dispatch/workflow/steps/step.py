"""A step states once what it reads. Its inputs, its fingerprint and its sharing follow from that.

A script sees no setting and no file but those that its step states, so a result cannot depend on
something that the fingerprint and the sharing overlook.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

from scenario_dispatch.workflow.settings.study import Study


@dataclass(frozen=True)
class Job:
    step: str
    study: Study
    wildcards: frozenset[tuple[str, str]]  # besides the study

    @property
    def needs(self) -> "Needs":
        return STEPS[self.step].needs(self.study, **dict(sorted(self.wildcards)))

    @property
    def upstream(self) -> list["Job"]:
        groups = ([one] if isinstance(one, File) else one for one in self.needs.follows.values())
        return list(dict.fromkeys(file.job for group in groups for file in group))


@dataclass(frozen=True)
class File:
    """An output of one job; all its results, if `output` is None."""

    job: Job
    output: str | None


@dataclass(frozen=True)
class Needs:
    settings: Mapping[str, Any] = field(default_factory=dict)
    follows: Mapping[str, File | Sequence[File]] = field(default_factory=dict)  # by input name
    raw: Sequence[Path] = ()
    code: Sequence[str] = ()  # files of the library that the script uses without importing them


class Step:
    """It has a rule and a script of the same name."""

    def __init__(self, needs: Callable[..., Needs], shared: bool) -> None:
        self.name, self.needs, self._shared = needs.__name__, cache(needs), shared

    def of(self, study: Study, output: str | None = None, **wildcards: str) -> File:
        """A variant takes the base study's file where both need the very same.

        What they follow is compared too, so a difference anywhere upstream keeps them apart.
        """
        base = study.base if self._shared else None
        if base and self.needs(base, **wildcards) == self.needs(study, **wildcards):
            study = base
        return File(Job(self.name, study, frozenset(wildcards.items())), output)


STEPS: dict[str, Step] = {}


def step(needs: Callable[..., Needs]) -> Step:
    """From a function of the study and of the rule's other wildcards."""
    return STEPS.setdefault(needs.__name__, Step(needs, shared=False))


def shared_step(needs: Callable[..., Needs]) -> Step:
    """For fits, runs and the like. Tables and figures are not shared: each variant has its own."""
    return STEPS.setdefault(needs.__name__, Step(needs, shared=True))
