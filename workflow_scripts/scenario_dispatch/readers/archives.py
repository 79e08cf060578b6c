"""Reads the files inside a zip archive."""

import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path, PurePosixPath
from zipfile import BadZipFile

from fsspec.implementations.zip import ZipFileSystem

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.files import is_hidden

ZIP_SIGNATURE = b"PK\x03\x04"


@contextmanager
def naming_errors(path: Path) -> Iterator[None]:
    """Turn the errors of a library that reads or unpacks the file into a message that names it."""
    try:
        yield
    except (OSError, EOFError, RuntimeError, BadZipFile, zlib.error) as error:
        raise StudyError(
            f"{path}: cannot be read ({error}). If it is damaged or incomplete, fetch it again. "
            "If it has a password, remove that."
        ) from None


@contextmanager
def open_zip(path: Path) -> Iterator[ZipFileSystem]:
    # Given a name in place of a stream, fsspec would take `*` and `::` in it for its own syntax.
    with naming_errors(path), path.open("rb") as stream, closing(ZipFileSystem(stream)) as archive:
        yield archive


def member_sizes(archive: ZipFileSystem) -> dict[str, int]:
    """The bytes of each file that is not hidden, by its name, in the order of the names."""
    members = archive.find("", detail=True)
    return {
        name: members[name]["size"]
        for name in sorted(members)
        if not is_hidden(PurePosixPath(name).parts)
    }
