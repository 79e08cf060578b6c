"""Removing the tables and figures of an earlier config. Runs stay, so they can be used again."""

from collections.abc import Collection
from pathlib import Path


def clear_outdated(folder: Path, possible: Collection[str], current: Collection[Path]) -> None:
    """Clear a study's folder and those of its variants, past and present.

    `possible` names the files that the workflow can make, relative to each such folder.
    """
    for study in (folder, *folder.glob("variants/*/")):
        for path in {study / name for name in possible}.difference(current):
            path.unlink(missing_ok=True)
