"""Writing files whole or not at all, and keeping records between jobs."""

import csv
import dataclasses
import glob
import io
import math
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, TypeVar, get_type_hints

import numpy as np

from scenario_dispatch.errors import StudyError

T = TypeVar("T")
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
            "Free some space or mend the folder's permissions, then run again."
        ) from error
    finally:
        # A killed job leaves its partial file behind, so sweep those up too.
        owners = os.getpid() if shared else "*"
        for leftover in target.parent.glob(f".{glob.escape(target.name)}.{owners}.part"):
            leftover.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    with atomic(path) as stream:
        stream.write(text.encode())


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """CSV with ten significant digits, and empty cells for None and NaN."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow([_cell(name) for name in header])
    writer.writerows([_cell(value) for value in row] for row in rows)
    return text.getvalue()


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    write_text(path, csv_text(header, rows))


def write_records(path: PathLike, records: Sequence[dict[str, Any]]) -> None:
    write_csv(
        path, list(records[0]) if records else [], (list(record.values()) for record in records)
    )


def join_csv(path: PathLike, parts: Sequence[PathLike]) -> None:
    """Stack files that share one header."""
    pieces = [Path(part).read_text(encoding="utf-8").partition("\n") for part in parts]
    write_text(path, f"{pieces[0][0]}\n" + "".join(body for _, _, body in pieces))


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value + 0.0:.10g}"
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return f"'{value}"  # or a spreadsheet would run a user's name as a formula
    return "" if value is None else str(value)


def save(path: PathLike, record: Any) -> None:
    """Store a dataclass of arrays, scalars and such dataclasses as one `.npz` file."""
    with atomic(path) as stream:
        np.savez(stream, **dict(_leaves(record, "")))


def load(path: PathLike, kind: type[T]) -> T:
    with np.load(path) as arrays:
        return _assemble(kind, arrays, "")


def _leaves(record: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    for field in dataclasses.fields(record):
        value = getattr(record, field.name)
        if dataclasses.is_dataclass(value):
            yield from _leaves(value, f"{prefix}{field.name}.")
        else:
            yield prefix + field.name, value


def _assemble(kind: type[T], arrays: Any, prefix: str) -> T:
    values = {}
    for name, hint in get_type_hints(kind).items():
        if isinstance(hint, type) and dataclasses.is_dataclass(hint):
            values[name] = _assemble(hint, arrays, f"{prefix}{name}.")
        else:
            value = arrays[prefix + name][()]
            values[name] = hint(value) if hint in (int, float, bool, str) else value
    return kind(**values)
