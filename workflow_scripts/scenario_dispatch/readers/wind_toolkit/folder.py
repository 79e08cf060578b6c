"""Lists and opens the files under `wind.path`. Their formats are recognised by content."""

from pathlib import Path

from scenario_dispatch.errors import StudyError
from scenario_dispatch.readers.archives import ZIP_SIGNATURE, member_sizes, naming_errors, open_zip
from scenario_dispatch.readers.files import MAX_TEXT_BYTES, is_hidden, read_bytes

MAX_ZIP_BYTES = 64 * 2**30
MAX_ZIP_RATIO = 200  # real site files shrink about fivefold
_SIGNATURES = {
    b"\x89HDF\r\n\x1a\n": "hdf5",
    b"CDF\x01": "netcdf3",
    b"CDF\x02": "netcdf3",
    ZIP_SIGNATURE: "zip",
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
    with open_zip(path) as archive:
        members = member_sizes(archive)
    sizes = members.values()
    allowed_bytes = min(MAX_ZIP_BYTES, 2**20 + MAX_ZIP_RATIO * path.stat().st_size)
    if sum(sizes) > allowed_bytes or max(sizes, default=0) > MAX_TEXT_BYTES:
        raise StudyError(
            f"{path}: would expand to {sum(sizes) / 2**20:,.0f} MiB. The limits are 1 GiB a "
            f"file, 64 GiB an archive and {MAX_ZIP_RATIO} times its own size. If it really holds "
            "site files, unzip it yourself."
        )
    return list(members)


def read_content(path: Path, member: str, limit: int | None = None) -> bytes:
    """The bytes of a file, or of a `member` of that archive. With `limit`, only the first."""
    if member:
        with open_zip(path) as archive:
            content: bytes = archive.cat_file(member, end=limit or archive.size(member))
            return content
    if limit is None:
        return read_bytes(path)
    with naming_errors(path), path.open("rb") as stream:
        return stream.read(limit)
