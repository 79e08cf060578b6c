"""The bytes of a file, or of each table within a zip or gzip archive."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.table import MAX_TEXT_BYTES, is_litter, read_bytes

TABLES = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".xlsm", ".parquet", ".pq")
ARCHIVES = (".zip", ".gz")
ZIP_MARK = b"PK\x03\x04"


def contents(path: Path) -> Iterator[tuple[str, bytes]]:
    """With a name for messages. Files are told apart by content, and a workbook is a zip too."""
    data = read_bytes(path)
    try:
        if data.startswith(b"\x1f\x8b"):
            yield str(path), _limited(gzip.GzipFile(fileobj=io.BytesIO(data)), path)
        elif data.startswith(ZIP_MARK) and zipfile.is_zipfile(io.BytesIO(data)):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if "[Content_Types].xml" in archive.namelist():
                    yield str(path), data
                    return
                for name in sorted(map(PurePosixPath, archive.namelist())):
                    if name.suffix.lower() in TABLES and not is_litter(name.parts):
                        yield f"{path}, member {name}", _limited(archive.open(str(name)), path)
        else:
            yield str(path), data
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise StudyError(
            f"{path}: cannot be unpacked ({error}). Remove its password, or fetch it again."
        ) from None


def _limited(stream: IO[bytes] | gzip.GzipFile, path: Path) -> bytes:
    with stream:
        if len(data := stream.read(MAX_TEXT_BYTES + 1)) > MAX_TEXT_BYTES:
            raise StudyError(
                f"{path}: holds a table of over 1 GiB. Keep only the years that are needed."
            )
    return data
