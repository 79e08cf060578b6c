"""The tables beside `gen.csv` that a study does not read."""

from collections.abc import Collection
from pathlib import Path

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.table import Table, is_litter

SUFFIXES = (".csv", ".tsv", ".json", ".xls", ".xlsx", ".m", ".mat", ".raw", ".h5", ".parquet")
WHY = {
    "storage.csv": "storage is not modelled",
    "reserves.csv": "reserve products are not modelled",
    "branch.csv": "`network` is not dc",
    "dc_branch.csv": "`network` is not dc",
    "initial_status.csv": "`commitment` is off",
}
NAMED = 6


def unused_files(folder: Path, used: Collection[Path]) -> list[tuple[str, str]]:
    """Each one's name, and why."""
    known = {path.resolve() for path in used}
    return [
        (_described(path), WHY.get(path.name.lower(), "the study does not use it"))
        for path in sorted(folder.iterdir())
        if path.suffix.lower() in SUFFIXES
        and not is_litter((path.name,))
        and path.resolve() not in known
    ]


def _described(path: Path) -> str:
    if path.name.lower() != "storage.csv":
        return path.name
    try:
        names = list(dict.fromkeys(Table.read(path, ["GEN UID"]).texts("GEN UID")))
    except StudyError:  # a file that is not needed must not stop the study
        return path.name
    return f"{path.name} ({', '.join(names[:NAMED])}{', …' * (len(names) > NAMED)})"
