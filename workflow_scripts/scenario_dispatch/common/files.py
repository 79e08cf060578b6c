"""Writing a file completely or not at all, and writing CSV."""

import csv
import glob
import gzip
import io
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from scenario_dispatch.errors import StudyError

PathLike = str | os.PathLike[str]


@contextmanager
def atomic(path: PathLike, *, shared: bool = False) -> Iterator[IO[bytes]]:
    """Open a binary file that takes the name `path` only once it is complete and on disk.

    `shared` says that another process may be writing the same file.
    """
    target = Path(path)
    partial = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(target)
    except OSError as error:
        raise StudyError(
            f"{target}: cannot be written ({error.strerror or error}). "
            "Free some space or correct the folder's permissions, then run again."
        ) from error
    finally:
        # A killed job leaves its partial file behind, so remove those too.
        owners = os.getpid() if shared else "*"
        for leftover in target.parent.glob(f".{glob.escape(target.name)}.{owners}.part"):
            leftover.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with atomic(path) as stream:
        stream.write(text.encode())


def csv_text(header: Sequence[Any], rows: Iterable[Sequence[Any]]) -> str:
    """Format CSV with ten significant digits, and empty cells for None and NaN."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([_cell(name) for name in header])
    writer.writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue()


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    write_text(path, csv_text(header, rows))


def write_gzipped_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with atomic(path) as stream:
        stream.write(gzip.compress(csv_text(header, rows).encode(), mtime=0))


def write_records(path: PathLike, records: Sequence[dict[str, Any]]) -> None:
    """Write a row for each record. All have the same keys, which become the header."""
    header = list(records[0]) if records else []
    write_csv(path, header, (list(record.values()) for record in records))


def join_csv(path: PathLike, parts: Sequence[PathLike], header: str = "") -> None:
    """Stack files that share one header. `header` is written if there is no file."""
    bodies = []
    for part in parts:
        header, _, body = Path(part).read_text(encoding="utf-8").partition("\n")
        bodies.append(body)
    write_text(path, f"{header}\n" + "".join(bodies))


def number_text(value: float) -> str:
    """A number as the tables give it."""
    return f"{value + 0.0:.10g}"  # adding zero turns -0.0 into 0.0


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else number_text(value)
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return f"'{value}"  # or a spreadsheet would run a user's name as a formula
    return "" if value is None else str(value)
