"""A job's fingerprint: a digest of the settings, raw files and code that go into its result.

It takes in the fingerprints of the jobs upstream, and follows content, not modification times.
"""

import json
from functools import cache
from pathlib import Path

from scenario_dispatch.places import HOME, LIBRARY
from scenario_dispatch.workflow.code_digest import checksum, code_digest, digest
from scenario_dispatch.workflow.steps.step import Job

HASHED_BYTES = 256 * 2**20


@cache
def fingerprint(job: Job) -> str:
    needs = job.needs
    parts = [job.step, sorted(job.wildcards), needs.settings, _raw_digest(tuple(needs.raw))]
    parts += [code_digest(sources_of(job)), list(map(fingerprint, job.upstream))]
    return digest([json.dumps(parts, sort_keys=True)])


def sources_of(job: Job) -> tuple[Path, ...]:
    script = HOME / "workflow_scripts" / f"{job.step}.py"
    return (script, *(LIBRARY / name for name in job.needs.code))


@cache
def _raw_digest(paths: tuple[Path, ...]) -> str:
    """By content; by size and modification time where hashing would slow every start."""
    stats = [path.stat() for path in paths]
    if sum(stat.st_size for stat in stats) <= HASHED_BYTES:
        marks = [checksum(path) for path in paths]
    else:
        marks = [f"{stat.st_size} {stat.st_mtime_ns}" for stat in stats]
    return digest(f"{path.name} {mark}" for path, mark in zip(paths, marks, strict=True))
