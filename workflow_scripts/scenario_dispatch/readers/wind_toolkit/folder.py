"""Lists and opens the files under `wind.path`. Their formats are recognised by content."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.files import MAX_TEXT_BYTES, is_hidden, read_bytes

MAX_ZIP_BYTES = 64 * 2**30
MAX_ZIP_RATIO = 200  # real site files shrink about fivefold
_SIGNATURES = {
    b"\x89HDF\r\n\x1a\n": "hdf5",
    b"CDF\x01": "netcdf3",
    b"CDF\x02": "netcdf3",
    b"PK\x03\x04": "zip",
    b"PK\x05\x06": "zip",
}


def list_files(path: str) -> list[Path]:
    """The file at `path`, or all files in and below that folder that are not hidden."""
    root = Path(path).expanduser()
    if root.is_file():
        return [root]
    files = sorted(
        file
        for file in root.rglob("*")
        if file.is_file() and not is_hidden(file.relative_to(root).parts)
    )
    if not files:
        raise StudyError(
            f"wind.path: {root} {'holds no files' if root.is_dir() else 'does not exist'}. Give "
            "the folder of WIND Toolkit files, or set `wind.download: true` to fetch them."
        )
    return files


def file_kind(path: Path) -> str:
    """One of hdf5 (which netCDF-4 is too), netcdf3, zip and text."""
    with naming_errors(path), path.open("rb") as stream:
        head = stream.read(8)
    return next((kind for mark, kind in _SIGNATURES.items() if head.startswith(mark)), "text")


def zip_members(path: Path) -> list[str]:
    """The files in a zip archive. Its directory is checked before anything is expanded."""
    with naming_errors(path), zipfile.ZipFile(path) as archive:
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    sizes = [entry.file_size for entry in entries]
    allowed_bytes = min(MAX_ZIP_BYTES, 2**20 + MAX_ZIP_RATIO * path.stat().st_size)
    if sum(sizes) > allowed_bytes or max(sizes, default=0) > MAX_TEXT_BYTES:
        raise StudyError(
            f"{path}: would expand to {sum(sizes) / 2**20:,.0f} MiB. The limits are 1 GiB a "
            f"file, 64 GiB an archive and {MAX_ZIP_RATIO} times its own size. If it really holds "
            "site files, unzip it yourself."
        )
    names = (entry.filename for entry in entries)
    return sorted(name for name in names if not is_hidden(PurePosixPath(name).parts))


def read_content(path: Path, member: str, limit: int | None = None) -> bytes:
    """The bytes of a file, or of a `member` of that archive. With `limit`, only the first."""
    if not member and limit is None:
        return read_bytes(path)
    with naming_errors(path):
        if not member:
            with path.open("rb") as stream:
                return stream.read(limit)
        with zipfile.ZipFile(path) as archive, archive.open(member) as inner:
            return inner.read(limit or archive.getinfo(member).file_size)


@contextmanager
def naming_errors(path: Path) -> Iterator[None]:
    """Turn the errors of a library that reads the file into a message that names it."""
    try:
        yield
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error) as error:
        raise StudyError(
            f"{path}: cannot be read ({error}). If it is damaged or incomplete, fetch it again."
        ) from None
