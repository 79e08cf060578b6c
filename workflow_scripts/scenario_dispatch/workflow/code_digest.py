"""A digest of the code that a script runs. Snakemake does not see the modules that it imports."""

import ast
import hashlib
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from pathlib import Path

from scenario_dispatch.common.checksums import sha256
from scenario_dispatch.common.places import LIBRARY

# The packages whose version can change a result.
PACKAGES = (
    "chardet",
    "h5py",
    "highspy",
    "jinja2",
    "matplotlib",
    "numpy",
    "pandas",
    "pyomo",
    "python_calamine",
    "scipy",
    "scoringrules",
    "tzdata",
)
OPTIONAL_PACKAGES = ("pypsa",)  # likewise, for the studies that use them
USES_TZDATA = LIBRARY / "readers/metered/zones.py"  # through zoneinfo, and not by an import

checksum = cache(sha256)
_version = cache(metadata.version)


@dataclass(frozen=True)
class Code:
    files: frozenset[Path]
    packages: frozenset[str]


def digest(parts: Iterable[str]) -> str:
    """Return a short hash of the parts. Their order does not matter."""
    text = "\n".join(sorted(parts))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


@cache
def code_digest(sources: tuple[Path, ...]) -> str:
    code = reached(sources)
    versions = [f"{package}=={_version(package)}" for package in code.packages]
    return digest([*map(checksum, code.files), *versions])


@cache
def code_checksums(sources: tuple[Path, ...]) -> list[tuple[str, str]]:
    """Each file that the sources reach, relative to the library, with its checksum."""
    files = sorted(reached(sources).files)
    return [(os.path.relpath(path, LIBRARY), checksum(path)) for path in files]


@cache
def reached(sources: tuple[Path, ...]) -> Code:
    """Find the library's modules that the sources import at any depth, and their packages."""
    files: set[Path] = set()
    packages: set[str] = set()
    queue = list(sources)
    while queue:
        path = queue.pop()
        if path in files:
            continue
        files.add(path)
        for module in _imports(path):
            package = module.partition(".")[0]
            if package in (*PACKAGES, *OPTIONAL_PACKAGES):
                packages.add(package)
            elif package == LIBRARY.name:
                queue += _files_of(module)
    if USES_TZDATA in files:
        packages.add("tzdata")
    return Code(frozenset(files), frozenset(packages))


@cache
def _files_of(module: str) -> list[Path]:
    """Return a module's file, and the `__init__.py` of each folder that it lies in."""
    parts = module.split(".")[1:]
    names = [f"{'/'.join(parts[: i + 1])}/__init__.py" for i in range(len(parts))]
    paths = [LIBRARY / name for name in (*names, f"{'/'.join(parts)}.py")]
    return [path for path in paths if path.is_file()]


@cache
def _imports(path: Path) -> list[str]:
    """Name all that a file imports. A name after `from ... import` may be a module too."""
    if path.suffix != ".py":
        return []
    modules = []
    for node in _statements(ast.parse(path.read_bytes(), path.name)):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            source = _source_of(node, path)
            modules += [source, *(f"{source}.{alias.name}" for alias in node.names)]
    return modules


def _source_of(node: ast.ImportFrom, path: Path) -> str:
    """Return the full name of the module after `from`, also in a relative import."""
    parts = [node.module] if node.module else []
    if node.level:
        package = path.relative_to(LIBRARY.parent).parts[: -node.level]
        parts = [*package, *parts]
    return ".".join(parts)


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the statements at any depth. Skipping the expressions saves most of the time."""
    for part in ("body", "orelse", "finalbody", "handlers", "cases"):
        for child in getattr(node, part, ()):
            yield child
            yield from _statements(child)
