"""What a user's code has used besides its own source, each with a mark that shows any change.

None of it is known before the code runs. So a job stores it with its fingerprint, and the next
run compares the marks.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from scenario_dispatch.common.checksums import file_marks

ABSENT = "absent"
PINNED = "pinned package"  # a kind that is recorded, but not compared
# These change with every run, so a listing of the study's folder leaves them out.
OUTPUT_FOLDERS = ("results", "resources", "logs")


class Used(NamedTuple):
    kind: str  # "file", "folder" with all within it, the "listing" of a folder, or "package"
    name: str  # a path from the study's folder, or a package's name
    mark: str  # a digest, or a package's version


def mark_of(kind: str, name: str, folder: Path = Path()) -> str:
    """As it is now. `folder` is the study's."""
    path = folder / name
    try:
        if kind == "package":
            return metadata.version(name)
        if kind == "file":
            return file_marks([path])[0]
        if kind == "listing":
            return _digest(sorted(one.name for one in path.iterdir() if _is_listed(one)))
        files = files_within(path)
        return _digest([*(os.path.relpath(one, path) for one in files), *file_marks(files)])
    except (OSError, metadata.PackageNotFoundError):
        return ABSENT


def files_within(folder: Path) -> list[Path]:
    """At any depth, and through links."""
    found, seen = [], set()
    for root, folders, names in os.walk(folder, followlinks=True):
        real = Path(root).resolve()
        folders[:] = [] if real in seen else sorted(n for n in folders if _is_listed(Path(root, n)))
        seen.add(real)
        found += [path for name in names if _is_listed(path := Path(root, name)) and path.is_file()]
    return sorted(found)


def _is_listed(path: Path) -> bool:
    is_output = path.name in OUTPUT_FOLDERS and (path.parent / ".snakemake").is_dir()
    return not (is_output or path.name.startswith(".") or path.name == "__pycache__")


def _digest(texts: Iterable[str]) -> str:
    return hashlib.sha256(json.dumps(list(texts)).encode()).hexdigest()
