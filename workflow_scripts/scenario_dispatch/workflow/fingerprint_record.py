"""What Snakemake's main process tells a job about its fingerprint."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FingerprintRecord:
    step: str
    fingerprint: str
    upstream: dict[str, str]  # the fingerprint that each upstream job's file must hold, by its path
    # Each path with its checksum when the run began.
    raw_files: list[tuple[str, str]]
    code: list[tuple[str, str]]  # relative to the library
