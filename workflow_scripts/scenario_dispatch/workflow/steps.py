"""A step is a rule whose jobs have fingerprints. All that is known of it comes from the rule."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from string import Formatter
from typing import Any

from scenario_dispatch.errors import StudyError
from scenario_dispatch.workflow.declarations import Declared, OwnFingerprint, Upstream, Wildcards
from scenario_dispatch.workflow.internals import DeclaredRule
from scenario_dispatch.workflow.settings.study import Study


@dataclass(frozen=True, eq=False)
class Step:
    name: str
    inputs: Mapping[str, Any]  # without `upstream`
    params: Mapping[str, Any]  # without `job`
    output: Any  # the patterns, as `rules.<name>.output`
    script: Path
    upstream: Declared
    job: Declared

    @classmethod
    def of(cls, rule: DeclaredRule) -> "Step | None":
        """Return None for an ordinary rule, which has neither `flow.upstream` nor `flow.job`."""
        inputs, params = dict(rule.inputs), dict(rule.params)
        has_upstream = _declares(inputs.get("upstream"), Upstream)
        has_job = _declares(params.get("job"), OwnFingerprint)
        if not has_upstream and not has_job:
            return None
        if not (has_upstream and has_job and rule.output.get("fingerprint") and rule.script):
            raise StudyError(
                f"rule {rule.name}: needs the input `upstream=flow.upstream()`, an output "
                "`fingerprint`, the parameter `job=flow.job()` and a script. Add what is missing."
            )
        if rule.has_unnamed:
            raise StudyError(
                f"rule {rule.name}: has an input or a parameter without a name, which its "
                "fingerprint would miss. Name each one."
            )
        upstream, job = inputs.pop("upstream"), params.pop("job")
        return cls(rule.name, inputs, params, rule.output, rule.script, upstream, job)

    @cached_property
    def wildcard_names(self) -> list[str]:
        """The names of its wildcards other than `study`."""
        names = (name for _, name, _, _ in Formatter().parse(str(self.output.fingerprint)))
        return list(dict.fromkeys(name for name in names if name and name != "study"))

    @property
    def results(self) -> list[Any]:
        """The patterns of its outputs in `results/`, without the fingerprint."""
        patterns = (one for one in self.output if one != self.output.fingerprint)
        return [pattern for pattern in patterns if "results/{study}/" in pattern]

    def applies_to(self, study: Study, wildcards: Wildcards) -> bool:
        assert isinstance(self.job.declaration, OwnFingerprint)
        only_if = self.job.declaration.only_if
        return only_if is None or bool(only_if.value(study, wildcards))


@dataclass(frozen=True)
class PlannedJob:
    step: Step
    study: Study
    wildcard_values: tuple[str, ...] = ()  # in the order of `step.wildcard_names`

    @property
    def wildcards(self) -> Wildcards:
        return dict(zip(self.step.wildcard_names, self.wildcard_values, strict=True))

    @property
    def fingerprint_path(self) -> Any:
        return self.path(self.step.output.fingerprint)

    def path(self, pattern: Any) -> Any:
        """Fill in an output's pattern. The result keeps Snakemake's flags, such as a prefix."""
        return pattern.format(study=self.study.name, **self.wildcards)


def _declares(value: Any, kind: type) -> bool:
    return isinstance(value, Declared) and isinstance(value.declaration, kind)
