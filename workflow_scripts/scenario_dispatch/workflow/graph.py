"""The graph of jobs: what each reads, which are shared, and their fingerprints.

A job's fingerprint is a digest of its rule's parameters, the content of its raw files, its code,
and the fingerprints of the jobs that make its other inputs. A script's `main` is given nothing
else. So two jobs with the same fingerprint have the same results.
"""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, is_dataclass, replace
from functools import cache
from itertools import product
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from pydantic import BaseModel

from scenario_dispatch.errors import StudyError
from scenario_dispatch.workflow.code_digest import code_digest, digest
from scenario_dispatch.workflow.declarations import (
    AllResults,
    Declared,
    FromStudy,
    OfVariants,
    PossibleResults,
    Shared,
)
from scenario_dispatch.workflow.raw_files import raw_digest
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.steps import PlannedJob, Step

LAST_STEP = "report"
CODE = "code"  # the name of the input that holds files of the library


@dataclass(frozen=True)
class Made:
    """An output of one job."""

    job: PlannedJob
    pattern: Any

    @property
    def path(self) -> Any:
        return self.job.path(self.pattern)


File = Made | Path  # a Path is a raw file, which no job makes


class JobGraph:
    def __init__(self, steps: Iterable[Step]) -> None:
        self.steps = {step.name: step for step in steps}
        self._makers = {str(out): step for step in self.steps.values() for out in step.output}
        self.inputs = cache(self._inputs)
        self.params = cache(self._params)
        self.upstream = cache(self._upstream)
        self.fingerprint = cache(self._fingerprint)

    def last_job(self, study: Study) -> PlannedJob:
        return PlannedJob(self.steps[LAST_STEP], study)

    def raw_files(self, job: PlannedJob) -> list[Path]:
        groups = [files for name, files in self.inputs(job).items() if name != CODE]
        return [file for files in groups for file in _listed(files) if isinstance(file, Path)]

    def sources(self, job: PlannedJob) -> tuple[Path, ...]:
        """Return the job's script, and the library's files that it loads by name."""
        return (job.step.script, *_listed(self.inputs(job).get(CODE, [])))

    def _inputs(self, job: PlannedJob) -> dict[str, File | list[File]]:
        return {name: self._files(declared, job) for name, declared in job.step.inputs.items()}

    def _params(self, job: PlannedJob) -> dict[str, Any]:
        return {name: self._value(declared, job) for name, declared in job.step.params.items()}

    def _upstream(self, job: PlannedJob) -> list[PlannedJob]:
        files = (file for group in self.inputs(job).values() for file in _listed(group))
        return list(dict.fromkeys(file.job for file in files if isinstance(file, Made)))

    def _fingerprint(self, job: PlannedJob) -> str:
        inputs = {
            name: [self._identity(file) for file in _listed(files)]
            for name, files in self.inputs(job).items()
        }
        sources = self.sources(job)
        parts = {
            "step": job.step.name,
            "wildcards": job.wildcards,
            "outputs": list(job.step.output),
            "params": self.params(job),
            "inputs": inputs,
            "raw files": raw_digest(self.raw_files(job), sources),
            "code": code_digest(sources),
        }
        return digest([json.dumps(parts, default=_as_json)])

    def _identity(self, file: File) -> list[str]:
        """Describe an input without its folder, so that a variant's can equal the base study's."""
        if isinstance(file, Path):
            return [file.name]
        return [file.pattern, self.fingerprint(file.job)]

    def _value(self, declared: Any, job: PlannedJob) -> Any:
        declaration = declared.declaration if isinstance(declared, Declared) else declared
        if isinstance(declaration, FromStudy):
            return declaration.value(job.study, job.wildcards)
        if isinstance(declaration, PossibleResults):
            patterns = (one for step in self._single_steps() for one in step.results)
            return [pattern.partition("results/{study}/")[2] for pattern in patterns]
        if callable(declaration):
            return declaration(SimpleNamespace(study=job.study.name, **job.wildcards))
        return declaration

    def _files(self, declared: Any, job: PlannedJob) -> File | list[File]:
        """Resolve an input. The result is one file only if the declaration names just one."""
        declaration = declared.declaration if isinstance(declared, Declared) else declared
        if isinstance(declaration, Path):
            return declaration
        if isinstance(declaration, str):
            return self._plain_file(declaration, job)
        if isinstance(declaration, list | tuple):
            files = (file for one in declaration for file in _listed(self._files(one, job)))
            return list(dict.fromkeys(files))
        if isinstance(declaration, Shared):
            return self._shared_files(declaration, job)
        if isinstance(declaration, OfVariants):
            step, pattern = self._maker_of(declaration.pattern), declaration.pattern
            return [Made(PlannedJob(step, one), pattern) for one in job.study.variants.values()]
        if isinstance(declaration, AllResults):
            return self._all_results(job.study)
        return self._files(self._value(declaration, job), job)

    def _plain_file(self, pattern: str, job: PlannedJob) -> File:
        """Resolve a string as Snakemake does, with the job's own study and wildcards."""
        step = self._makers.get(str(pattern))
        if step is None:
            return Path(job.path(pattern))
        values = tuple(job.wildcards[name] for name in step.wildcard_names)
        return Made(PlannedJob(step, job.study, values), pattern)

    def _shared_files(self, shared: Shared, job: PlannedJob) -> File | list[File]:
        step = self._maker_of(shared.pattern)
        choices = []
        for name in step.wildcard_names:
            choice = shared.wildcards[name] if name in shared.wildcards else job.wildcards[name]
            if callable(choice):
                choice = FromStudy(choice).value(job.study, job.wildcards)
            choices.append(choice)
        candidates = [
            PlannedJob(step, job.study, tuple(map(str, values)))
            for values in product(*map(_listed, choices))
        ]
        files: list[File] = [
            Made(self._in_base_if_same(one), shared.pattern)
            for one in candidates
            if step.applies_to(one.study, one.wildcards)
        ]
        names_one_file = not any(isinstance(choice, list) for choice in choices)
        return files[0] if names_one_file and files else files

    def _in_base_if_same(self, job: PlannedJob) -> PlannedJob:
        base = job.study.base
        if base is None or not job.step.applies_to(base, job.wildcards):
            return job
        in_base = replace(job, study=base)
        return in_base if self.fingerprint(in_base) == self.fingerprint(job) else job

    def _all_results(self, study: Study) -> list[File]:
        return [
            Made(PlannedJob(step, one), pattern)
            for one in (study, *study.variants.values())
            for step in self._single_steps()
            if step.applies_to(one, {})
            for pattern in step.results
        ]

    def _single_steps(self) -> list[Step]:
        """Return the steps before the report that have one job in a study."""
        steps = self.steps.values()
        return [step for step in steps if not step.wildcard_names and step.name != LAST_STEP]

    def _maker_of(self, pattern: str) -> Step:
        if str(pattern) not in self._makers:
            raise StudyError(
                f"{pattern}: is the output of no rule with a fingerprint. Name it as "
                "`rules.<rule>.output.<name>`."
            )
        return self._makers[str(pattern)]


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _as_json(value: Any) -> Any:
    if is_dataclass(value) and not isinstance(value, type):
        return asdict(value)
    if isinstance(value, BaseModel):
        return value.model_dump()
    if isinstance(value, Path):
        return str(value)
    raise StudyError(
        f"A rule has a parameter of the type {type(value).__name__}, which has no fingerprint. "
        "Give numbers, text, lists, dicts or dataclasses of those."
    )
