"""Which jobs' stored results are current, as the run starts and as it ends."""

from functools import cache
from pathlib import Path

from scenario_dispatch.own_code.used import PINNED, mark_of
from scenario_dispatch.workflow.fingerprint_files import Trail, is_current
from scenario_dispatch.workflow.graph import JobGraph
from scenario_dispatch.workflow.steps import PlannedJob


class Freshness:
    def __init__(self, graph: JobGraph, folder: Path) -> None:
        self._graph = graph
        self._folder = folder
        self._mark_of = cache(lambda kind, name: mark_of(kind, name, folder))
        self._at_start: dict[PlannedJob, bool] = {}

    def was_current(self, job: PlannedJob) -> bool:
        """Say whether the job's results were current when it was first asked about.

        Snakemake makes a missing file only for a job that runs, so those upstream count too.
        """
        if job not in self._at_start:
            upstream = [self.was_current(one) for one in self._graph.upstream(job)]
            self._at_start[job] = all(upstream) and self._is_current(job)
        return self._at_start[job]

    def was_asked_for(self, job: PlannedJob) -> bool:
        return job in self._at_start

    def remove_old_fingerprints(self) -> None:
        """Then a job that the scheduler loses lacks an output, and so counts as failed."""
        for job in self._outdated():
            self._stored(job).unlink(missing_ok=True)

    def outdated_warning(self) -> str | None:
        """Say which results are still not current, now that the run has ended."""
        self._mark_of.cache_clear()
        outdated = self._outdated()
        if not outdated:
            return None
        made = [job for job in outdated if self._has_fingerprint(job)]
        changed = sorted({name for job in made for name in self._changed_since_use(job)})
        if changed:
            return (
                f"Your code has used {', '.join(changed[:3])}, which changed afterwards. The "
                f"results of {len(outdated)} jobs are still out of date. Repeat the command."
            )
        return (
            f"The results of {len(outdated)} jobs are still out of date. To make them, repeat "
            "the command without --touch or any flag that skips jobs."
        )

    def _outdated(self) -> list[PlannedJob]:
        jobs = (job for job, was_current in self._at_start.items() if not was_current)
        return [job for job in jobs if not self._is_current(job)]

    def _is_current(self, job: PlannedJob) -> bool:
        return self._has_fingerprint(job) and not self._changed_since_use(job)

    def _has_fingerprint(self, job: PlannedJob) -> bool:
        return is_current(self._stored(job), self._graph.fingerprint(job))

    def _changed_since_use(self, job: PlannedJob) -> list[str]:
        """Name the files and packages that users' code used for the result, and that differ now."""
        used = [one for one in Trail.read(self._stored(job)).used if one.kind != PINNED]
        return [one.name for one in used if self._mark_of(one.kind, one.name) != one.mark]

    def _stored(self, job: PlannedJob) -> Path:
        return self._folder / str(job.fingerprint_path)
