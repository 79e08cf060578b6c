"""The files, folders and packages that a user's code has used, and a way to tell if they changed.

Each has a mark: a digest or a version. They are known only after the code has run. So a job stores
them with its fingerprint, and the next run compares the marks.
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
    kind: str  # "file", "folder" (all files in it), "listing" (only their names) or "package"
    name: str  # a path from the study's folder, or a package's name
    mark: str  # a digest, or a package's version


def mark_of(kind: str, name: str, folder: Path = Path()) -> str:
    """The present mark of a file, folder, listing or package. `folder` is the study's folder."""
    path = folder / name
    try:
        if kind == "package":
            return metadata.version(name)
        if kind == "file":
            return file_marks([path])[0]
        if kind == "listing":
            return _digest(sorted(entry.name for entry in path.iterdir() if _is_listed(entry)))
        files = files_within(path)
        names = [os.path.relpath(file, path) for file in files]
        return _digest([*names, *file_marks(files)])
    except (OSError, metadata.PackageNotFoundError):
        return ABSENT


def files_within(folder: Path) -> list[Path]:
    """All the files below a folder, at any depth and through links."""
    found = []
    visited = set()
    for root, subfolders, names in os.walk(folder, followlinks=True):
        # `os.walk` enters only the subfolders that stay in this list.
        subfolders[:] = sorted(name for name in subfolders if _is_listed(Path(root, name)))
        real_folder = Path(root).resolve()
        if real_folder in visited:  # links may form a loop
            subfolders.clear()
        visited.add(real_folder)
        paths = [Path(root, name) for name in names]
        found += [path for path in paths if _is_listed(path) and path.is_file()]
    return sorted(found)


def _is_listed(path: Path) -> bool:
    is_output = path.name in OUTPUT_FOLDERS and (path.parent / ".snakemake").is_dir()
    return not (is_output or path.name.startswith(".") or path.name == "__pycache__")


def _digest(texts: Iterable[str]) -> str:
    return hashlib.sha256(json.dumps(list(texts)).encode()).hexdigest()
