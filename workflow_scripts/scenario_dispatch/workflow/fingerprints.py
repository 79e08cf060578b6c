"""A job's fingerprint: a digest of the settings, raw files and code that go into its result.

It takes in the fingerprints of the jobs upstream, and follows content, not modification times.
"""

import json
from functools import cache
from pathlib import Path

from scenario_dispatch.common.checksums import file_marks
from scenario_dispatch.common.places import HOME, LIBRARY
from scenario_dispatch.own_code.used import mark_of
from scenario_dispatch.workflow.code_digest import checksum, code_digest, digest, reached
from scenario_dispatch.workflow.steps.step import Job

SHEETS = LIBRARY / "readers/metered/sheets.py"


@cache
def fingerprint(job: Job) -> str:
    needs = job.needs
    raw = [path.name for path in needs.raw], raw_marks(tuple(needs.raw))
    parts: list[object] = [job.step, sorted(job.wildcards), needs.settings]
    parts += [raw, _parquet_reader(job)]
    parts += [code_digest(sources_of(job)), list(map(fingerprint, job.upstream))]
    return digest([json.dumps(parts, sort_keys=True)])


def sources_of(job: Job) -> tuple[Path, ...]:
    script = HOME / "workflow_scripts" / f"{job.step}.py"
    return (script, *(LIBRARY / name for name in job.needs.code))


def code_files(job: Job) -> list[Path]:
    return sorted(reached(sources_of(job))[0])


@cache
def raw_marks(paths: tuple[Path, ...]) -> list[str]:
    return file_marks(paths, checksum)


def _parquet_reader(job: Job) -> str | None:
    """pyarrow's version, if the job may read a Parquet file with it."""
    if SHEETS in reached(sources_of(job))[0] and any(map(_may_hold_parquet, job.needs.raw)):
        return mark_of("package", "pyarrow")
    return None


def _may_hold_parquet(path: Path) -> bool:
    """An archive may hold one too."""
    with path.open("rb") as stream:
        return stream.read(4) == b"PAR1" or path.suffix.lower() in (".zip", ".gz")
