"""Reads the bytes of a file, or of each table inside a zip or gzip archive."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.files import MAX_TEXT_BYTES, is_hidden, read_bytes

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".parquet", ".pq")
COMPRESSED_SUFFIXES = (".zip", ".gz")
ZIP_SIGNATURE = b"PK\x03\x04"
GZIP_SIGNATURE = b"\x1f\x8b"


def unpack(path: Path) -> Iterator[tuple[str, bytes]]:
    """Each table's name for messages, and its bytes. Archives are recognised by their content."""
    data = read_bytes(path)
    try:
        if data.startswith(GZIP_SIGNATURE):
            yield str(path), _read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)), path)
        elif data.startswith(ZIP_SIGNATURE) and zipfile.is_zipfile(io.BytesIO(data)):
            yield from _unpack_zip(path, data)
        else:
            yield str(path), data
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise StudyError(
            f"{path}: cannot be unpacked ({error}). Remove its password, or fetch it again."
        ) from None


def _unpack_zip(path: Path, data: bytes) -> Iterator[tuple[str, bytes]]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "[Content_Types].xml" in archive.namelist():  # an .xlsx workbook is a zip file too
            yield str(path), data
            return
        for name in sorted(map(PurePosixPath, archive.namelist())):
            if name.suffix.lower() in TABLE_SUFFIXES and not is_hidden(name.parts):
                yield f"{path}, member {name}", _read_limited(archive.open(str(name)), path)


def _read_limited(stream: IO[bytes] | gzip.GzipFile, path: Path) -> bytes:
    with stream:
        data = stream.read(MAX_TEXT_BYTES + 1)
    if len(data) > MAX_TEXT_BYTES:
        raise StudyError(
            f"{path}: holds a table of over 1 GiB. Keep only the years that are needed."
        )
    return data
