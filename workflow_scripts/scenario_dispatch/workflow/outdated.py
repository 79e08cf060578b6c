"""Clearing away the tables and figures of an earlier config. Runs stay, as a cache."""

from collections.abc import Collection
from pathlib import Path


def clear_outdated(
    folder: Path, possible: Collection[str], current: Collection[str], variants: Collection[str]
) -> None:
    """`possible` and `current` are the workflow's own file names, relative to a study's folder."""
    for name in set(possible) - set(current):
        (folder / name).unlink(missing_ok=True)
    for variant in folder.glob("variants/*/"):
        if variant.name not in variants:
            clear_outdated(variant, possible, (), ())
