"""The file that a job writes last.

It holds the job's fingerprint, the size and SHA-256 of each result, and the job's `Trail`.
"""

import json
import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from scenario_dispatch.common.checksums import sha256
from scenario_dispatch.common.files import write_text
from scenario_dispatch.own_code.used import Used


class Warned(NamedTuple):
    step: str
    subject: str  # the error model that the job was about, or ""
    origin: str  # the line of code that logged it; messages from one line are of one kind
    message: str


@dataclass(frozen=True)
class Trail:
    """What is known only after a job has run. It includes the trails of the jobs upstream."""

    used: frozenset[Used] = field(default_factory=frozenset)  # by users' code
    warnings: tuple[Warned, ...] = ()

    @classmethod
    def read(cls, path: str | Path) -> "Trail":
        stored = json.loads(Path(path).read_bytes())
        used = frozenset(Used(*row) for row in stored["used"])
        return cls(used, tuple(Warned(*row) for row in stored["warnings"]))

    @classmethod
    def joined(cls, trails: Collection["Trail"]) -> "Trail":
        used = frozenset(one for trail in trails for one in trail.used)
        return cls(used, tuple(dict.fromkeys(one for trail in trails for one in trail.warnings)))


def trail_of(paths: Iterable[str]) -> Trail:
    """Join the trails in those fingerprint files."""
    return Trail.joined([Trail.read(path) for path in paths])


def write_fingerprint(path: Path, fingerprint: str, results: Iterable[Path], trail: Trail) -> None:
    files = {
        os.path.relpath(one, path.parent): [one.stat().st_size, sha256(one)] for one in results
    }
    stored = {
        "fingerprint": fingerprint,
        "files": files,
        "used": sorted(trail.used),
        "warnings": trail.warnings,
    }
    write_text(path, json.dumps(stored) + "\n")


def is_current(path: Path, fingerprint: str, to_hash: Collection[Path] = ()) -> bool:
    """Say whether the file holds that fingerprint, and the job's results are unchanged.

    Results are compared by size, and those in `to_hash` by content too.
    """
    try:
        stored = json.loads(path.read_bytes())
        for name, (size, digest) in stored["files"].items():
            result = Path(os.path.normpath(path.parent / name))
            if result.stat().st_size != size:
                return False
            if result in to_hash and sha256(result) != digest:
                return False
        return bool(stored["fingerprint"] == fingerprint)
    except (OSError, ValueError, KeyError, TypeError):
        return False
