"""The file that a job writes last: its fingerprint, and the size and SHA-256 of each result."""

import hashlib
import json
import os
from collections.abc import Collection, Iterable
from pathlib import Path

from scenario_dispatch.storage import write_text


def sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def write_fingerprint(path: Path, fingerprint: str, results: Iterable[Path]) -> None:
    files = {
        os.path.relpath(one, path.parent): [one.stat().st_size, sha256(one)] for one in results
    }
    write_text(path, json.dumps({"fingerprint": fingerprint, "files": files}) + "\n")


def is_current(path: Path, fingerprint: str, to_hash: Collection[Path] = ()) -> bool:
    """Results are compared by size, and those `to_hash` by content. Snakemake sees missing ones."""
    try:
        stored = json.loads(path.read_bytes())
        for name, (size, digest) in stored["files"].items():
            result = Path(os.path.normpath(path.parent / name))
            if result.exists() and result.stat().st_size != size:
                return False
            if result in to_hash and sha256(result) != digest:
                return False
        return bool(stored["fingerprint"] == fingerprint)
    except (OSError, ValueError, KeyError, TypeError):
        return False
