"""Gives each rule its inputs, parameters and resources."""

import math
import re
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient, local
from snakemake.logging import logger

from scenario_dispatch.common.places import nearby
from scenario_dispatch.workflow import declarations
from scenario_dispatch.workflow.cluster.preparation import prepare_cluster
from scenario_dispatch.workflow.cluster.resources import Estimate, group_for, minutes_for
from scenario_dispatch.workflow.code_digest import code_checksums
from scenario_dispatch.workflow.declarations import Declaration, Declared, FromStudy
from scenario_dispatch.workflow.fingerprint_record import FingerprintRecord
from scenario_dispatch.workflow.freshness import Freshness
from scenario_dispatch.workflow.graph import File, JobGraph, Made
from scenario_dispatch.workflow.internals import Internals
from scenario_dispatch.workflow.raw_files import raw_marks
from scenario_dispatch.workflow.settings.plan import plan_studies
from scenario_dispatch.workflow.start import showing_messages
from scenario_dispatch.workflow.steps import PlannedJob, Step

# This input of every job is touched at each start, so it is newer than all results. For a job whose
# results are current it is marked `ancient`, and Snakemake ignores its date. It is a folder, so
# that Snakemake cannot ignore it for having an unchanged checksum.
STARTED = Path(".snakemake/started")


class Flow:
    def __init__(self, snakemake: Internals, config: Mapping[str, Any]) -> None:
        self._snakemake = snakemake
        self._folder = Path.cwd()
        with showing_messages():
            # A job on a cluster parses the Snakefile again, and need not check the data again.
            self.studies = plan_studies(config, check=snakemake.is_main_process)
        self.base = next(iter(self.studies.values()))
        self.study_pattern = rf"{re.escape(self.base.name)}(?:/variants/[^/]+)?"
        self.reads_slowly = any(study.sources.wind.is_slow for study in self.studies.values())
        if snakemake.is_main_process:
            STARTED.mkdir(parents=True, exist_ok=True)
            STARTED.touch()
            logger.info("", extra={"closing_words": self._closing_words})

    def begin(self) -> None:
        """Call this once the jobs are planned, and before the first one runs."""
        self._freshness.remove_old_fingerprints()

    # Inputs

    def shared(self, output: str, **wildcards: Any) -> Declared:
        """Another rule's output. A variant takes the base study's file if that is the same.

        A wildcard may be a value, a list, or a function like that of `from_study`. One that is not
        given is the job's own. A job that the study does not have gives no file.
        """
        return self._input(declarations.Shared(output, wildcards))

    def files(self, function: Callable[..., Any]) -> Declared:
        """What a function like that of `from_study` returns: raw files as `Path`, or `shared`."""
        return self._input(FromStudy(function))

    def of_variants(self, output: str) -> Declared:
        """Another rule's output, for each variant in the order of the config."""
        return self._input(declarations.OfVariants(output))

    def all_results(self) -> Declared:
        """Every table, figure and record that the study and its variants have."""
        return self._input(declarations.AllResults())

    def upstream(self) -> Declared:
        """The inputs that make Snakemake run a job again when its fingerprint has changed."""
        return Declared(declarations.Upstream(), self._upstream_paths)

    # Parameters

    def setting(self, key: str) -> Declared:
        """The value of a key of the config, such as `figures.dpi`."""
        return self.from_study(lambda study: study.setting(key))

    def from_study(self, function: Callable[..., Any]) -> Declared:
        """The value of a function of the `Study`. Any other parameters name wildcards."""
        return Declared(FromStudy(function), self._param_value)

    def possible_results(self) -> Declared:
        """The results that any config can have, relative to a study's folder."""
        return Declared(declarations.PossibleResults(), self._param_value)

    def job(self, only_if: Callable[..., Any] | None = None) -> Declared:
        """The job's fingerprint. `only_if` says which studies have this job, as `from_study`."""
        return Declared(
            declarations.OwnFingerprint(only_if and FromStudy(only_if)), self._fingerprint_record
        )

    # Resources

    def memory(self, mb: Estimate) -> Callable[[Any, int], int]:
        return self._doubled_on_retry(mb)

    def runtime(self, seconds: Estimate) -> Callable[[Any, int], int]:
        return self._doubled_on_retry(lambda study, job: minutes_for(seconds(study, job)))

    def group(self, prefix: str, seconds: Estimate) -> Callable[[Any], str | None]:
        """The group in which a short job is submitted, if the profile has that group."""

        def name_of(wildcards: Any) -> str | None:
            name = f"{prefix}_{group_for(seconds(self.studies[wildcards.study], wildcards))}"
            return name if self._snakemake.has_group(name) else None

        return name_of

    # The rest is used only after all rules have been read.

    @cached_property
    def graph(self) -> JobGraph:
        with showing_messages():
            steps = [Step.of(rule) for rule in self._snakemake.declared_rules()]
        return JobGraph(step for step in steps if step)

    @cached_property
    def _freshness(self) -> Freshness:
        with showing_messages():  # the executor is not known any earlier
            prepare_cluster(self._snakemake, self.base.name)
        return Freshness(self.graph, self._folder)

    @cached_property
    def _places(self) -> dict[Declared, tuple[Step, str]]:
        """The rule that each declaration stands in, and its name there."""
        places = {}
        for step in self.graph.steps.values():
            named = [*step.inputs.items(), *step.params.items()]
            for name, declared in [*named, ("upstream", step.upstream), ("job", step.job)]:
                if isinstance(declared, Declared):
                    places[declared] = step, name
        return places

    def _locate(self, declared: Declared, wildcards: Any) -> tuple[PlannedJob, str]:
        step, name = self._places[declared]
        values = tuple(wildcards[wildcard] for wildcard in step.wildcard_names)
        return PlannedJob(step, self.studies[wildcards.study], values), name

    def _input(self, declaration: Declaration) -> Declared:
        return Declared(declaration, self._input_paths)

    def _input_paths(self, declared: Declared, wildcards: Any) -> Any:
        job, name = self._locate(declared, wildcards)
        files = self.graph.inputs(job)[name]
        if isinstance(files, list):
            return [path for path in map(_path_of, files) if path is not None]
        return _path_of(files) or []

    def _param_value(self, declared: Declared, wildcards: Any) -> Any:
        job, name = self._locate(declared, wildcards)
        return self.graph.params(job)[name]

    def _upstream_paths(self, declared: Declared, wildcards: Any) -> list[Any]:
        job, _ = self._locate(declared, wildcards)
        started = local(str(STARTED))
        if not self._snakemake.is_main_process or self._freshness.was_current(job):
            started = ancient(started)
        return [started, *(one.fingerprint_path for one in self.graph.upstream(job))]

    def _fingerprint_record(self, declared: Declared, wildcards: Any) -> FingerprintRecord:
        job, _ = self._locate(declared, wildcards)
        graph = self.graph
        raw = graph.raw_files(job)
        return FingerprintRecord(
            step=job.step.name,
            fingerprint=graph.fingerprint(job),
            upstream={
                str(one.fingerprint_path): graph.fingerprint(one) for one in graph.upstream(job)
            },
            raw_files=list(zip(nearby(raw), raw_marks(tuple(raw)), strict=True)),
            code=code_checksums(graph.sources(job)),
        )

    def _doubled_on_retry(self, amount: Estimate) -> Callable[[Any, int], int]:
        def request(wildcards: Any, attempt: int) -> int:
            first = math.ceil(amount(self.studies[wildcards.study], wildcards))
            return int(first * 2 ** (attempt - 1))

        return request

    def _closing_words(self) -> str:
        """Give the answer, if the report was asked for and all that it rests on is current."""
        if warning := self._freshness.outdated_warning():
            return warning
        report = self.graph.last_job(self.base)
        if self._snakemake.is_imported or not self._freshness.was_asked_for(report):
            return ""
        answer = self._folder / report.path(report.step.output["answer"])
        page = self._folder / report.path(report.step.output["page"])
        return f"\n{answer.read_text(encoding='utf-8')}\nReport: {page}" if answer.exists() else ""


def _path_of(file: File) -> Any:
    """Return the path that Snakemake is given, or None if it can be given none."""
    if isinstance(file, Made):
        return file.path
    (path,) = nearby([file])
    if "{" in path:
        return None  # Snakemake would take it for a wildcard. The fingerprint still follows it.
    # The fingerprint follows a raw file's content, so its date is ignored. `local` keeps the prefix
    # of an importing workflow off it.
    return ancient(local(path))
