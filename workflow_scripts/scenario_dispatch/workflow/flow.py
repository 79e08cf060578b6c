"""All that the Snakefile and the rules call. It hands Snakemake what the steps state."""

import math
import re
import sys
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from snakemake.io import ancient, local, report, unpack

from scenario_dispatch.workflow import console, stamps, start
from scenario_dispatch.workflow.job_status import watch_for_killed_jobs
from scenario_dispatch.workflow.plan import plan_studies
from scenario_dispatch.workflow.quick_start import forking
from scenario_dispatch.workflow.resources import minutes_for, pack_for
from scenario_dispatch.workflow.step import STEPS, File, Needs
from scenario_dispatch.workflow.steps.report import POSSIBLE
from scenario_dispatch.workflow.study import Study


class Flow:
    def __init__(self, workflow: Any, rules: Any, config: Mapping[str, Any], home: Path) -> None:
        """`home` holds the Snakefile."""
        self._workflow, self._rules, self._scripts = workflow, rules, home / "workflow_scripts"
        with start.stopping():
            # A job on a cluster parses the Snakefile again, and need not check the data again.
            self.studies = plan_studies(config, check=workflow.is_main_process)
        self.base = next(iter(self.studies.values()))
        self.study_pattern = "|".join(map(re.escape, self.studies))
        self.reads_slowly = any(study.wind.is_slow for study in self.studies.values())
        self._running = ExitStack()

    def begin(self) -> None:
        # Snakemake's limit on the rate of jobs starts an endless chain of timers for each job, and
        # in a long study they take a core. Local jobs cannot reach its default of 100 a second.
        limit = self._workflow.scheduling_settings.max_jobs_per_timespan
        if self._workflow.local_exec and limit and limit.max_jobs >= 100 * limit.timespan:
            self._workflow.scheduler.job_rate_limiter = None
        with console.telling():
            watch_for_killed_jobs(self._workflow.executor_settings)
        if sys.platform == "linux":  # system libraries on macOS do not survive a fork
            self._running.enter_context(forking(self._modules))

    def end(self) -> None:
        self._running.close()

    def inputs(self, step: str) -> Any:
        def named(wildcards: Any) -> dict[str, Any]:
            needs = self._needs(step, wildcards)
            # The stamp follows raw files' content, so their dates are ignored, and a path with
            # braces, which Snakemake would take for a wildcard, can be left out. `local` keeps
            # a module's prefix off them.
            raw = [ancient(local(path)) for path in stamps.nearby(needs.raw) if "{" not in path]
            return {name: self._paths(files) for name, files in needs.follows.items()} | {
                "raw": raw
            }

        return unpack(named)

    def stamp(self, step: str) -> Callable[[Any], str]:
        def made(wildcards: Any) -> str:
            needs = self._needs(step, wildcards)
            return stamps.stamp(self._scripts / f"{step}.py", needs.settings, needs.raw, needs.code)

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
            return name if name in self._workflow.group_settings.group_components else None

        return named

    def possible_results(self, wildcards: Any) -> list[str]:
        """The files that any config can make, relative to a study's folder."""
        outputs = (path for one in POSSIBLE for path in getattr(self._rules, one.name).output)
        return [path.partition("{study}/")[2] for path in outputs]

    def _modules(self, rule: str, wildcards: Any) -> list[str] | None:
        """None for a user's own rule or strategy, whose imports must find a new interpreter."""
        if rule not in STEPS or "strategies/own.py" in (code := self._needs(rule, wildcards).code):
            return None
        return stamps.modules(self._scripts / f"{rule}.py", code)

    def _needs(self, step: str, wildcards: Any) -> Needs:
        others = dict(wildcards.items())
        return STEPS[step].needs(self.studies[others.pop("study")], **others)

    def _paths(self, files: Any) -> Any:
        if isinstance(files, File):
            outputs = getattr(self._rules, files.step).output
            if files.output is not None:
                return outputs[files.output].format(**files.wildcards)
            return [path.format(**files.wildcards) for path in outputs]
        found = [self._paths(file) for file in files]
        return [path for one in found for path in ([one] if isinstance(one, str) else one)]


def table(name: str, extension: str = "csv") -> str:
    return f"results/{{study}}/tables/{name}.{extension}"


def main_table(name: str) -> Any:
    """One that Snakemake's own report holds too."""
    return report(table(name), category="Tables")


def figure(name: str) -> list[Any]:
    stem = f"results/{{study}}/figures/{name}"
    return [report(f"{stem}.png", category="Figures"), f"{stem}.pdf"]
