"""Finds the files that a user's strategy or error model consists of, without running it."""

import ast
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from scenario_dispatch.errors import StudyError


class _Import(NamedTuple):
    level: int  # the number of leading dots; 0 for an absolute import
    parts: list[str]  # `from a.b import c` gives a, b and c


def source_files(key: str, file: str) -> list[Path]:
    """The file, and every module beside it that it imports, at any depth. `key` is for messages."""
    main = Path(file).expanduser().absolute()
    if not main.is_file():
        raise StudyError(
            f"{key}.file: there is no file {main}. Give its path from the folder "
            "that the study runs in."
        )
    found = [main]
    for source in found:  # the list grows as imports are found
        for level, parts in _imports(_parsed(key, source)):
            folder = source.parents[min(level, len(source.parents)) - 1] if level else main.parent
            for module in _module_files(folder, parts):
                if module not in found:
                    found.append(module)
    return found


def named_paths(options: Any) -> list[Path]:
    """The files and folders that any option names, such as a forecast that the code reads.

    The study's own folder and those above it are left out: "." and "/" are seldom meant as paths.
    """
    if isinstance(options, Mapping):
        return named_paths(list(options.values()))
    if isinstance(options, list):
        return [path for value in options for path in named_paths(value)]
    if not isinstance(options, str):
        return []
    try:
        path = Path(options).expanduser()
        if path.exists() and not Path.cwd().resolve().is_relative_to(path.resolve()):
            return [path]
    except (OSError, RuntimeError, ValueError):
        pass  # the text cannot be a path
    return []


def literal_files(source: Path) -> list[Path]:
    """The files that a string in the source names, from the study's folder or from its own."""
    texts = [
        node.value
        for node in ast.walk(ast.parse(source.read_bytes()))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    beside_source = [str(source.parent / text) for text in texts]
    return [path for path in named_paths(texts + beside_source) if path.is_file()]


def imported_modules(source: Path) -> set[str]:
    """The top-level names of the source's absolute imports."""
    imports = _imports(ast.parse(source.read_bytes()))
    return {parts[0] for level, parts in imports if level == 0}


def _parsed(key: str, source: Path) -> ast.Module:
    try:
        return ast.parse(source.read_bytes())
    except (SyntaxError, ValueError) as error:
        line = getattr(error, "lineno", None) or 1
        raise StudyError(
            f"{key}: {source}, line {line}: {error.args[0]}. Correct the file, and save it as "
            "UTF-8."
        ) from None


def _imports(tree: ast.AST) -> Iterator[_Import]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                yield _Import(0, alias.name.split("."))
        elif isinstance(node, ast.ImportFrom):
            package = node.module.split(".") if node.module else []
            for alias in node.names:
                yield _Import(node.level, [*package, alias.name])


def _module_files(folder: Path, parts: list[str]) -> Iterator[Path]:
    """The files in `folder` that Python may run for an import, including its packages' files."""
    for depth in range(1, len(parts) + 1):
        stem = folder.joinpath(*parts[:depth])
        for path in (stem.with_name(f"{stem.name}.py"), stem / "__init__.py"):
            if path.is_file():
                yield path
