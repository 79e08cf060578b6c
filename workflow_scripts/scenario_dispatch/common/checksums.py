"""Telling whether files have changed."""

import hashlib
from collections.abc import Callable, Sequence
from pathlib import Path

HASHED_BYTES = 256 * 2**20


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def file_marks(paths: Sequence[Path], checksum: Callable[[Path], str] = sha256) -> list[str]:
    """Return each file's checksum, or its size and date if hashing would slow every start."""
    stats = [path.stat() for path in paths]
    if sum(stat.st_size for stat in stats) <= HASHED_BYTES:
        return [checksum(path) for path in paths]
    return [f"{stat.st_size} {stat.st_mtime_ns}" for stat in stats]
