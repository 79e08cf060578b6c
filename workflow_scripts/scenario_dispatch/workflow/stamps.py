"""What decides whether a job must run again: one string of its settings, code and raw files.

Snakemake compares a rule's params as a nameless set, and sees no module that a script imports.
So each rule's settings are one param, this stamp. It follows content, not modification times.
"""

import ast
import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

LIBRARY = Path(__file__).parents[1]
# Those whose version can change a result.
PACKAGES = (
    "h5py",
    "highspy",
    "jinja2",
    "matplotlib",
    "numpy",
    "orjson",
    "pandas",
    "pyomo",
    "python_calamine",
    "scipy",
)
HASHED_BYTES = 256 * 2**20


def stamp(
    script: Path, settings: Mapping[str, Any], raw: Iterable[Path] = (), code: Iterable[str] = ()
) -> str:
    """`code` names files of the library that the script uses without importing them."""
    sources = (script, *(LIBRARY / name for name in code))
    parts = {"settings": settings, "code": code_digest(sources), "raw": _raw_digest(tuple(raw))}
    return json.dumps(parts, sort_keys=True)


def modules(script: Path, code: Iterable[str]) -> list[str]:
    """Those that the script imports, and those among `code`."""
    named = [Path(LIBRARY.name, name) for name in code if name.endswith(".py")]
    own = [
        node.module
        for node in ast.parse(script.read_bytes()).body
        if isinstance(node, ast.ImportFrom)
    ]
    return [*filter(None, own), *(".".join(path.with_suffix("").parts) for path in named)]


def nearby(paths: Iterable[Path]) -> list[str]:
    """Relative where possible, so that moving the study's folder changes nothing."""
    here = Path.cwd()
    return [str(path.relative_to(here) if path.is_relative_to(here) else path) for path in paths]


@cache
def code_digest(sources: tuple[Path, ...]) -> str:
    """Of the sources, every library module that they reach, and the packages that those use."""
    seen, packages, queue = set(), set(), list(sources)
    while queue:
        if (path := queue.pop()) not in seen:
            seen.add(path)
            for module in _imports(path):
                top, *rest = module.split(".")
                if top in PACKAGES:
                    packages.add(f"{top}=={_version(top)}")
                elif top == LIBRARY.name and rest:
                    files = [f"{'/'.join(rest[: i + 1])}/__init__.py" for i in range(len(rest))]
                    files.append(f"{'/'.join(rest)}.py")
                    queue += filter(Path.is_file, map(LIBRARY.joinpath, files))
    return _digest([*map(checksum, seen), *packages])


@cache
def checksum(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


_version = cache(version)


@cache
def _imports(path: Path) -> tuple[str, ...]:
    def modules() -> Iterator[str]:
        for node in _statements(ast.parse(path.read_bytes(), path.name)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                package = path.parts[-1 - _depth(path) : -node.level] if node.level else ()
                module = ".".join([*package, *filter(None, [node.module])])
                yield from (module, *(f"{module}.{alias.name}" for alias in node.names))

    return tuple(modules()) if path.suffix == ".py" else ()


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """At any depth. Leaving out the expressions, which hold no import, saves most of the walk."""
    for part in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, part, ()):
            yield child
            yield from _statements(child)


def _depth(path: Path) -> int:
    return len(path.relative_to(LIBRARY).parts)


@cache
def _raw_digest(paths: tuple[Path, ...]) -> str:
    """By content; by size and modification time where hashing would slow every start."""
    stats = [path.stat() for path in paths]
    if sum(stat.st_size for stat in stats) <= HASHED_BYTES:
        marks = [checksum(path) for path in paths]
    else:
        marks = [f"{stat.st_size} {stat.st_mtime_ns}" for stat in stats]
    return _digest(f"{path.name} {mark}" for path, mark in zip(paths, marks, strict=True))


def _digest(parts: Iterable[str]) -> str:
    text = "\n".join(sorted(parts))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
