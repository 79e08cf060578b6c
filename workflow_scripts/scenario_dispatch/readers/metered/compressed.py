"""Reads the bytes of a file, or of each table inside a zip or gzip archive."""

import gzip
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from zipfile import is_zipfile

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.archives import ZIP_SIGNATURE, member_sizes, naming_errors, open_zip
from scenario_dispatch.readers.files import MAX_TEXT_BYTES, read_bytes

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".parquet", ".pq")
COMPRESSED_SUFFIXES = (".zip", ".gz")
GZIP_SIGNATURE = b"\x1f\x8b"


def unpack(path: Path) -> Iterator[tuple[str, bytes]]:
    """Each table's name for messages, and its bytes. Archives are recognised by their content."""
    data = read_bytes(path)
    if data.startswith(GZIP_SIGNATURE):
        with naming_errors(path), gzip.open(path) as stream:
            data = stream.read(MAX_TEXT_BYTES + 1)
        _require_limited(path, len(data))
    elif data.startswith(ZIP_SIGNATURE) and is_zipfile(path):
        with open_zip(path) as archive:
            if not archive.exists("[Content_Types].xml"):  # an .xlsx workbook is a zip file too
                for name, size in member_sizes(archive).items():
                    if PurePosixPath(name).suffix.lower() in TABLE_SUFFIXES:
                        _require_limited(path, size)
                        yield f"{path}, member {name}", archive.cat_file(name, end=size)
                return
    yield str(path), data


def _require_limited(path: Path, size: int) -> None:
    if size > MAX_TEXT_BYTES:
        raise StudyError(
            f"{path}: holds a table of over 1 GiB. Keep only the years that are needed."
        )
