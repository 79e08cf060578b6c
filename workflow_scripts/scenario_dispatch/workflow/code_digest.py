"""A digest of the code that a script runs. Snakemake sees no module that a script imports."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path

from scenario_dispatch.common.checksums import sha256
from scenario_dispatch.common.places import LIBRARY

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
    "scoringrules",
    "tzdata",
)
ZONES = LIBRARY / "readers/metered/zones.py"  # it takes its rules from tzdata, through zoneinfo


@cache
def code_digest(sources: tuple[Path, ...]) -> str:
    files, packages = reached(sources)
    return digest([*map(checksum, files), *packages])


@cache
def reached(sources: tuple[Path, ...]) -> tuple[set[Path], set[str]]:
    """The sources with every library module that they import, and the packages that those use."""
    seen, packages, queue = set(), set(), list(sources)
    while queue:
        if (path := queue.pop()) not in seen:
            seen.add(path)
            for module in _imports(path):
                top = module.partition(".")[0]
                if top in PACKAGES:
                    packages.add(f"{top}=={_version(top)}")
                elif top == LIBRARY.name:
                    queue += _files(module)
    if ZONES in seen:
        packages.add(f"tzdata=={_version('tzdata')}")
    return seen, packages


checksum = cache(sha256)
_version = cache(version)


@cache
def _files(module: str) -> list[Path]:
    """The module's own, and those of the packages that it lies in."""
    parts = module.split(".")[1:]
    names = [f"{'/'.join(parts[: i + 1])}/__init__.py" for i in range(len(parts))]
    return list(filter(Path.is_file, map(LIBRARY.joinpath, [*names, f"{'/'.join(parts)}.py"])))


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


def digest(parts: Iterable[str]) -> str:
    text = "\n".join(sorted(parts))
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
