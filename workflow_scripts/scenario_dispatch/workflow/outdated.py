"""Removing the tables and figures of an earlier config. Runs stay, so they can be used again."""

from collections.abc import Collection
from pathlib import Path


def clear_outdated(
    folder: Path, possible: Collection[str], current: Collection[Path], variants: Collection[str]
) -> None:
    """`possible` names the workflow's own files, relative to a study's folder."""
    for path in {folder / name for name in possible} - set(current):
        path.unlink(missing_ok=True)
    for variant in folder.glob("variants/*/"):
        if variant.name not in variants:
            clear_outdated(variant, possible, (), ())
