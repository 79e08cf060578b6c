"""Seeing which files and packages a user's code uses, through Python's audit and import hooks.

An audit hook does not see the files that a C library opens. So any path that the options or the
source spell out counts as used too.
"""

import os
import site
import sys
import sysconfig
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from importlib import metadata
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import source_from_cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from scenario_dispatch.common.places import LIBRARY
from scenario_dispatch.own_code.used import Used, mark_of

# What libraries read there describes the machine, and differs from node to node.
SYSTEM_FOLDERS = ("/etc", "/proc", "/sys", "/usr/lib", "/usr/share")
WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT
EVENTS = {"open", "sqlite3.connect", "os.listdir", "os.scandir", "os.rename", "os.mkdir"}


class Watch:
    """There is one in a process, because an audit hook cannot be removed."""

    def __init__(self) -> None:
        self._folder = Path.cwd()
        self._is_on = False
        self._is_hooked = False
        self._noting = threading.local()  # to mark a file is to open it, which must not be noted
        self._marks: dict[tuple[str, Path], str] = {}  # by kind and path, as they were first seen
        self._written: set[Path] = set()
        self._imported: set[str] = set()

    @contextmanager
    def on(self) -> Iterator[None]:
        if not self._is_hooked:
            self._is_hooked = True
            sys.addaudithook(self._audit)
            sys.meta_path.insert(0, self)
        was_on, self._is_on = self._is_on, True
        try:
            yield
        finally:
            self._is_on = was_on

    def note(self, kind: str, path: Path) -> None:
        path = _whole(path)
        if (kind, path) in self._marks or _is_installed(path):
            return
        self._noting.is_busy = True
        try:
            # To hash a pipe would take its data, and a folder may be opened like a file.
            if kind != "file" or path.is_file() or not path.exists():
                self._marks[kind, path] = mark_of(kind, str(path))
        finally:
            self._noting.is_busy = False

    def note_imports(self, modules: Iterable[str]) -> None:
        self._imported.update(name.partition(".")[0] for name in modules)

    def used(self) -> set[Used]:
        """What the code wrote is no input. Nor is a folder that it wrote into."""
        outputs = {place for path in self._written for place in (path, *path.parents)}
        found = {
            Used(kind, self._shown(path), mark)
            for (kind, path), mark in self._marks.items()
            if path not in outputs and not self._was_temporary(path)
        }
        packages = {name for module in self._imported for name in _packages_of(module)}
        return found | {Used("package", name, mark_of("package", name)) for name in packages}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """Python's import hook. It asks the other finders, and compiles a user's module afresh."""
        if not self._is_on:
            return None
        self.note_imports([name])
        for finder in sys.meta_path:
            find = getattr(finder, "find_spec", None)
            if finder is not self and find and (spec := find(name, path, target)):
                is_source = type(spec.loader) is SourceFileLoader
                if is_source and not _is_installed(_whole(Path(spec.origin))):
                    spec.loader = _WithoutBytecode(name, spec.origin)
                found: ModuleSpec = spec
                return found
        return None

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if not self._is_on or event not in EVENTS or getattr(self._noting, "is_busy", False):
            return
        # A path that cannot be, or a file descriptor, is for the caller to deal with.
        with suppress(OSError, TypeError, ValueError):
            path = Path(os.fsdecode("." if arguments[0] is None else arguments[0]))
            if event == "os.rename":
                self._written.add(_whole(Path(os.fsdecode(arguments[1]))))
            elif event == "os.mkdir":
                self._written.update([] if path.exists() else [_whole(path)])
            elif event == "open" and arguments[2] & WRITING:
                self._written.add(_whole(path))
            elif event == "open" and path.parent.name == "__pycache__":
                self.note("file", Path(source_from_cache(str(path))))
            elif event == "open" and _whole(path) in (_whole(Path(one)) for one in sys.path):
                pass  # Python looks for modules in a zip file there
            elif event in ("open", "sqlite3.connect"):
                self.note("file", path)
            elif not _is_searching_for_modules():
                self.note("listing", path)

    def _was_temporary(self, path: Path) -> bool:
        """Such as a file that a subprocess wrote into a folder that the code made and removed."""
        return not path.exists() and any(folder in self._written for folder in path.parents)

    def _shown(self, path: Path) -> str:
        """Relative where possible, so that moving the study's folder changes nothing."""
        return str(path.relative_to(self._folder) if path.is_relative_to(self._folder) else path)


WATCH = Watch()


class _WithoutBytecode(SourceFileLoader):
    """Python trusts a `.pyc` file whose source has kept its size and its date to the second."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


def _whole(path: Path) -> Path:
    """Links are kept, so that one that is pointed elsewhere counts as a change."""
    return Path(os.path.abspath(path))  # noqa: PTH100 (`absolute` would keep the dots)


def _is_installed(path: Path) -> bool:
    """Such files are covered by the version of Python, of a package or of this library."""
    return f"{path.resolve()}{os.sep}".startswith(_installed_folders())


@cache
def _installed_folders() -> tuple[str, ...]:
    python = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders = [*python, *site.getsitepackages(), site.getusersitepackages(), str(LIBRARY)]
    return tuple(f"{Path(folder).resolve()}{os.sep}" for folder in [*folders, *SYSTEM_FOLDERS])


def _is_searching_for_modules() -> bool:
    """The import system lists every folder on `sys.path`, which may be the study's own."""
    caller = sys._getframe(2).f_globals.get("__name__", "")
    return bool(caller.startswith(("importlib", "_frozen_importlib")))


def _packages_of(module: str) -> list[str]:
    """The installed distributions that hold a top-level module, if it was loaded."""
    if module in sys.stdlib_module_names or module == LIBRARY.name or module not in sys.modules:
        return []
    with suppress(metadata.PackageNotFoundError):
        return [metadata.distribution(module).name]
    return _packages_by_module().get(module, [])


@cache
def _packages_by_module() -> dict[str, list[str]]:
    """It takes most of a second, so a module that has its package's name does without."""
    return dict(metadata.packages_distributions())
