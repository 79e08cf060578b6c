"""The files that a user's own strategy or error model is made of."""

import ast
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from scenario_dispatch.errors import StudyError


def source_files(key: str, file: str) -> list[Path]:
    """The file, and every module beside it that it imports, at any depth. `key` is for messages."""
    if not (first := Path(file).expanduser().absolute()).is_file():
        raise StudyError(
            f"{key}.file: there is no file {first}. Give its path from the folder "
            "that the study runs in."
        )
    found = [first]
    for path in found:
        try:
            tree = ast.parse(path.read_bytes())
        except (SyntaxError, ValueError) as error:
            where = f"{path}, line {getattr(error, 'lineno', None) or 1}"
            raise StudyError(
                f"{key}: {where}: {error.args[0]}. Mend it, and save it as UTF-8."
            ) from None
        for folder, parts in _imports(tree, path, first.parent):
            for depth in range(1, len(parts) + 1):
                stem = folder.joinpath(*parts[:depth])
                modules = (stem.with_name(f"{stem.name}.py"), stem / "__init__.py")
                found += [one for one in modules if one.is_file() and one not in found]
    return found


def named_paths(options: Any) -> list[Path]:
    """The files and folders that any option names, such as a forecast that the code reads.

    The study's own folder and those above it are left out: "." and "/" are seldom meant as paths.
    """
    if isinstance(options, Mapping | list):
        values = options.values() if isinstance(options, Mapping) else options
        return [path for value in values for path in named_paths(value)]
    with suppress(OSError, RuntimeError, ValueError):  # text that cannot be a path
        if isinstance(options, str) and (path := Path(options).expanduser()).exists():
            return [] if Path.cwd().resolve().is_relative_to(path.resolve()) else [path]
    return []


def literal_files(source: Path) -> list[Path]:
    """The files that a string in the source names, from the study's folder or from its own."""
    nodes = ast.walk(ast.parse(source.read_bytes()))
    texts = {n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)}
    paths = named_paths([*texts, *(str(source.parent / text) for text in texts)])
    return [path for path in paths if path.is_file()]


def imported_modules(source: Path) -> set[str]:
    """By their top-level names."""
    imports = _imports(ast.parse(source.read_bytes()), source, Path())
    return {parts[0] for folder, parts in imports if folder == Path()}


def _imports(tree: ast.AST, path: Path, home: Path) -> Iterator[tuple[Path, list[str]]]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from ((home, alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            folder = path.parents[min(node.level, len(path.parents)) - 1] if node.level else home
            package = node.module.split(".") if node.module else []
            yield from ((folder, [*package, alias.name]) for alias in node.names)
