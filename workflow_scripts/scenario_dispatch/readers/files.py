"""Reads a file from disk, with a limit on its size and a clear message if that fails."""

from collections.abc import Iterable
from pathlib import Path

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.text import decode

MAX_TEXT_BYTES = 2**30
# How such names start: a spreadsheet's lock, what macOS adds to a zip, and Spark's own files.
_NOT_DATA = (".", "~$", "__MACOSX", "_temporary", "_SUCCESS", "_metadata", "_common_metadata")


def read_bytes(path: Path) -> bytes:
    try:
        size = path.stat().st_size
        if size > MAX_TEXT_BYTES:
            raise StudyError(
                f"{path}: is {size / 2**30:.1f} GiB, and the limit for a CSV file is 1 GiB. "
                "Keep only the years and columns that the study needs."
            )
        return path.read_bytes()
    except OSError as error:
        raise StudyError(f"{path}: cannot be read ({error.strerror}). Check the path.") from None


def read_text(path: Path) -> str:
    return decode(read_bytes(path))


def is_hidden(path_parts: Iterable[str]) -> bool:
    """Whether a path is hidden, or is one that a program keeps beside the data."""
    return any(part.startswith(_NOT_DATA) and part != "." for part in path_parts)
