"""All that the Snakefile and the rules call. It hands Snakemake what the steps state."""

import json
import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from snakemake.io import ancient, local, report, unpack
from snakemake.logging import logger

from scenario_dispatch.common.places import LIBRARY, nearby
from scenario_dispatch.own_code.used import PINNED, mark_of
from scenario_dispatch.workflow.cluster.driver import prepare_cluster
from scenario_dispatch.workflow.cluster.resources import minutes_for, pack_for
from scenario_dispatch.workflow.code_digest import checksum
from scenario_dispatch.workflow.fingerprint_files import Trail, is_current
from scenario_dispatch.workflow.fingerprints import code_files, fingerprint, raw_marks
from scenario_dispatch.workflow.internals import Internals
from scenario_dispatch.workflow.settings.plan import plan_studies
from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.start import showing_messages
from scenario_dispatch.workflow.steps.report import POSSIBLE
from scenario_dispatch.workflow.steps.step import File, Job

# An input of every job, touched at each start. It counts as newer than the results of a job whose
# stored fingerprint is not the current one, and is `ancient` for any other. It is a folder, so
# that Snakemake cannot excuse it by an unchanged checksum.
STARTED = Path(".snakemake/started")


class Flow:
    def __init__(self, snakemake: Internals, rules: Any, config: Mapping[str, Any]) -> None:
        self._snakemake, self._rules = snakemake, rules
        with showing_messages():
            # A job on a cluster parses the Snakefile again, and need not check the data again.
            self.studies = plan_studies(config, check=snakemake.is_driver)
        self.base = next(iter(self.studies.values()))
        self.study_pattern = "|".join(map(re.escape, self.studies))
        self.reads_slowly = any(study.wind.is_slow for study in self.studies.values())
        self._folder, self._is_current = Path.cwd(), dict[Job, bool]()
        self._mark_of = cache(lambda kind, name: mark_of(kind, name, self._folder))
        if snakemake.is_driver:
            STARTED.mkdir(parents=True, exist_ok=True)
            STARTED.touch()
            logger.info("", extra={"closing_words": self._closing_words})

    def begin(self) -> None:
        """Without its old fingerprint, a job that the scheduler loses is seen to have failed."""
        for job in self._outdated():
            self._stored(job).unlink(missing_ok=True)

    def inputs(self, step: str) -> Any:
        def named(wildcards: Any) -> dict[str, Any]:
            job, started = self._job(step, wildcards), local(str(STARTED))
            # The fingerprint follows raw files' content, so their dates are ignored, and a path
            # with braces, which Snakemake would take for a wildcard, can be left out. `local`
            # keeps a module's prefix off them.
            raw = [ancient(local(path)) for path in nearby(job.needs.raw) if "{" not in path]
            return {name: self._paths(files) for name, files in job.needs.follows.items()} | {
                "raw": raw,
                "fingerprints": [self._paths(File(one, "fingerprint")) for one in job.upstream],
                "started": ancient(started) if self._was_current(job) else started,
            }

        return unpack(named)

    def given(self, step: str) -> Callable[[Any], str]:
        """A job's settings, its fingerprint, and the state of all that it reads, as one param."""

        def made(wildcards: Any) -> str:
            job = self._job(step, wildcards)
            raw = tuple(job.needs.raw)
            prints = {
                "step": step,
                "fingerprint": fingerprint(job),
                "upstream": [*map(fingerprint, job.upstream)],
                "raw": list(zip(nearby(raw), raw_marks(raw), strict=True)),
                "code": [(os.path.relpath(p, LIBRARY), checksum(p)) for p in code_files(job)],
            }
            return json.dumps({"settings": job.needs.settings, **prints}, sort_keys=True)

        return made

    def growing(self, amount: Callable[[Study, Any], float]) -> Callable[[Any, int], int]:
        """A resource that is a function of the study and the wildcards, doubled on each retry."""
        return lambda wildcards, attempt: int(
            math.ceil(amount(self.studies[wildcards.study], wildcards)) * 2 ** (attempt - 1)
        )

    def runtime(self, seconds: Callable[[Study, Any], float]) -> Callable[[Any, int], int]:
        return self.growing(lambda study, wildcards: minutes_for(seconds(study, wildcards)))

    def pack(self, step: str, seconds: Callable[[Study, Any], float]) -> Callable[[Any], Any]:
        """A short job's group, if the profile packs such jobs. It holds one step's jobs alone."""

        def named(wildcards: Any) -> str | None:
            kind = pack_for(seconds(self.studies[wildcards.study], wildcards))
            name = f"{step}_{kind}"
            return name if self._snakemake.packs(name) else None

        return named

    def possible_results(self, wildcards: Any) -> list[str]:
        """The files that any config can make, relative to a study's folder."""
        outputs = (path for one in POSSIBLE for path in self._results(one.name))
        return [path.partition("{study}/")[2] for path in outputs]

    def _job(self, step: str, wildcards: Any) -> Job:
        others = dict(wildcards.items())
        return Job(step, self.studies[others.pop("study")], frozenset(others.items()))

    def _was_current(self, job: Job) -> bool:
        if not self._snakemake.is_driver:
            return True
        if not self._is_current:  # the executor is known only once planning has begun
            with showing_messages():
                prepare_cluster(self._snakemake, self.base.name)
        if job not in self._is_current:
            self._is_current[job] = self._is_current_now(job)
        return self._is_current[job]

    def _is_current_now(self, job: Job) -> bool:
        return is_current(self._stored(job), fingerprint(job)) and not self._changed(job)

    def _changed(self, job: Job) -> list[str]:
        """The files and packages that users' code used for its result, and that differ now."""
        used = [one for one in Trail.read(self._stored(job)).used if one.kind != PINNED]
        return [name for kind, name, mark in used if self._mark_of(kind, name) != mark]

    def _outdated(self) -> list[Job]:
        jobs = (job for job, was_current in self._is_current.items() if not was_current)
        return [job for job in jobs if not self._is_current_now(job)]

    def _closing_words(self) -> str:
        """The answer, if the report was asked for and all that it rests on is current."""
        self._mark_of.cache_clear()
        if outdated := self._outdated():
            made = [job for job in outdated if is_current(self._stored(job), fingerprint(job))]
            if changed := sorted({name for job in made for name in self._changed(job)}):
                return (
                    f"Your code has used {', '.join(changed[:3])}, which changed afterwards. The "
                    f"results of {len(outdated)} jobs are still out of date. Repeat the command."
                )
            return (
                f"The results of {len(outdated)} jobs are still out of date. To make them, repeat "
                "the command without --touch or any flag that skips jobs."
            )
        last = Job("report", self.base, frozenset())
        if self._snakemake.is_imported or last not in self._is_current:
            return ""
        answer, page = (self._folder / self._paths(File(last, n)) for n in ("answer", "page"))
        return f"\n{answer.read_text(encoding='utf-8')}\nReport: {page}" if answer.exists() else ""

    def _stored(self, job: Job) -> Path:
        return self._folder / str(self._paths(File(job, "fingerprint")))

    def _results(self, step: str) -> list[str]:
        outputs = getattr(self._rules, step).output
        return [path for path in outputs if path != outputs.fingerprint]

    def _paths(self, files: File | Sequence[File]) -> Any:
        if isinstance(files, File):
            step, values = (
                files.job.step,
                {"study": files.job.study.name, **dict(files.job.wildcards)},
            )
            if files.output is not None:
                return getattr(self._rules, step).output[files.output].format(**values)
            return [path.format(**values) for path in self._results(step)]
        found = [self._paths(file) for file in files]
        return [path for one in found for path in ([one] if isinstance(one, str) else one)]


def fingerprint_of(name: str) -> str:
    return f"results/{{study}}/.fingerprints/{name}.json"


def table(name: str, extension: str = "csv") -> str:
    return f"results/{{study}}/tables/{name}.{extension}"


def main_table(name: str) -> Any:
    """One that Snakemake's own report holds too."""
    return report(table(name), category="Tables")


def figure(name: str) -> list[Any]:
    stem = f"results/{{study}}/figures/{name}"
    return [report(f"{stem}.png", category="Figures"), f"{stem}.pdf"]
