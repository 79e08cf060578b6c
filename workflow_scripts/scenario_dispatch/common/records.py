"""Keeping dataclasses of arrays in `.npz` files, from one job to the next."""

import dataclasses
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, get_type_hints

import numpy as np

from scenario_dispatch.common.files import PathLike, atomic

T = TypeVar("T")


def save(path: PathLike, record: Any) -> None:
    """Store a dataclass of arrays, scalars and such dataclasses as one `.npz` file."""
    with atomic(path) as stream:
        np.savez(stream, **dict(_arrays_of(record, "")))


def load(path: PathLike, kind: type[T]) -> T:
    with np.load(path) as arrays:
        return _record_from(kind, arrays, "")


def save_named(path: PathLike, records: Mapping[str, Any]) -> None:
    """Store several records of one kind, each with a name."""
    arrays: dict[str, Any] = {"names": np.array(list(records), str)}
    for i, record in enumerate(records.values()):
        arrays.update(_arrays_of(record, f"{i}."))
    with atomic(path) as stream:
        np.savez(stream, **arrays)


def load_named(path: PathLike, kind: type[T]) -> dict[str, T]:
    with np.load(path) as arrays:
        names = arrays["names"].tolist()
        return {name: _record_from(kind, arrays, f"{i}.") for i, name in enumerate(names)}


def _arrays_of(record: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    for field in dataclasses.fields(record):
        value = getattr(record, field.name)
        if dataclasses.is_dataclass(value):
            yield from _arrays_of(value, f"{prefix}{field.name}.")
        else:
            yield prefix + field.name, value


def _record_from(kind: type[T], arrays: Any, prefix: str) -> T:
    values = {}
    for name, hint in get_type_hints(kind).items():
        if isinstance(hint, type) and dataclasses.is_dataclass(hint):
            values[name] = _record_from(hint, arrays, f"{prefix}{name}.")
        else:
            value = arrays[prefix + name][()]
            values[name] = hint(value) if hint in (int, float, bool, str) else value
    return kind(**values)
