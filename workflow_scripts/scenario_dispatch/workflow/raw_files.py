"""The part of a fingerprint that comes from raw files. It follows content, not dates."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from scenario_dispatch.common.checksums import file_marks
from scenario_dispatch.common.places import LIBRARY
from scenario_dispatch.errors import StudyError
from scenario_dispatch.own_code.used import mark_of
from scenario_dispatch.workflow.code_digest import checksum, digest, reached

READS_PARQUET = LIBRARY / "readers/metered/sheets.py"


def raw_digest(paths: Sequence[Path], sources: tuple[Path, ...]) -> str:
    """Include pyarrow's version if the code of `sources` may read one of the files with it."""
    marks = raw_marks(tuple(paths))
    uses_pyarrow = READS_PARQUET in reached(sources).files and any(map(_may_hold_parquet, paths))
    return digest([json.dumps([marks, mark_of("package", "pyarrow") if uses_pyarrow else None])])


@cache
def raw_marks(paths: tuple[Path, ...]) -> list[str]:
    try:
        return file_marks(paths, checksum)
    except OSError as error:
        raise StudyError(
            f"{error.filename}: cannot be read ({error.strerror}). If a rule makes this file, "
            "name the input as `rules.<rule>.output.<name>`."
        ) from None


def _may_hold_parquet(path: Path) -> bool:
    """An archive may hold a Parquet file too."""
    with path.open("rb") as stream:
        return stream.read(4) == b"PAR1" or path.suffix.lower() in (".zip", ".gz")
