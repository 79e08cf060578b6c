"""Lists the tables beside `gen.csv` that a study does not read, for the report."""

from collections.abc import Collection
from pathlib import Path

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.files import is_hidden
from scenario_dispatch.readers.table import Table

SUFFIXES = (".csv", ".tsv", ".json", ".xls", ".xlsx", ".m", ".mat", ".raw", ".h5", ".parquet")
REASONS = {
    "storage.csv": "`balancing.system_batteries` is off",
    "reserves.csv": "reserve products are not modelled",
    "branch.csv": "`network` is not dc",
    "dc_branch.csv": "`network` is not dc",
    "initial_status.csv": "`commitment` is off",
}
MAX_LISTED_UNITS = 6


def unused_files(folder: Path, used: Collection[Path]) -> list[tuple[str, str]]:
    """The name of each table in `folder` that is not among the `used` files, and the reason."""
    used_paths = {path.resolve() for path in used}
    return [
        (_describe(path), REASONS.get(path.name.lower(), "the study does not use it"))
        for path in sorted(folder.iterdir())
        if path.suffix.lower() in SUFFIXES
        and not is_hidden([path.name])
        and path.resolve() not in used_paths
    ]


def _describe(path: Path) -> str:
    """The file's name. That of `storage.csv` is followed by the names of its units."""
    if path.name.lower() != "storage.csv":
        return path.name
    try:
        names = list(dict.fromkeys(Table.read(path, ["GEN UID"]).texts("GEN UID")))
    except StudyError:  # a file that is not needed must not stop the study
        return path.name
    if len(names) > MAX_LISTED_UNITS:
        names = [*names[:MAX_LISTED_UNITS], "…"]
    return f"{path.name} ({', '.join(names)})"
