"""Records which files and packages a user's code uses, through Python's audit and import hooks.

An audit hook does not see the files that a C library opens. So any path that the options or the
source contain counts as used too.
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

# The files in these folders describe the machine, and differ between a cluster's nodes.
SYSTEM_FOLDERS = ("/etc", "/proc", "/sys", "/usr/lib", "/usr/share")
WRITE_FLAGS = os.O_WRONLY | os.O_RDWR | os.O_CREAT
EVENTS = {"open", "sqlite3.connect", "os.listdir", "os.scandir", "os.rename", "os.mkdir"}


class Watch:
    """Use the one instance, `WATCH`, because an audit hook cannot be removed."""

    def __init__(self) -> None:
        self._folder = Path.cwd()
        self._is_on = False
        self._is_hooked = False
        # Computing a file's mark opens the file, and the hook must ignore that.
        self._noting = threading.local()
        self._marks: dict[tuple[str, Path], str] = {}  # by kind and path, as they were first seen
        self._written: set[Path] = set()
        self._imported: set[str] = set()

    @contextmanager
    def on(self) -> Iterator[None]:
        """Record what the code in this block uses."""
        if not self._is_hooked:
            self._is_hooked = True
            sys.addaudithook(self._audit)
            sys.meta_path.insert(0, self)
        was_on = self._is_on
        self._is_on = True
        try:
            yield
        finally:
            self._is_on = was_on

    def note(self, kind: str, path: Path) -> None:
        """Record that a file, folder or listing was used, with the mark that it has now."""
        path = _absolute(path)
        if (kind, path) in self._marks or _is_installed(path):
            return
        self._noting.is_busy = True
        try:
            # Skip a pipe, since hashing would consume its data, and a folder opened like a file.
            if kind != "file" or path.is_file() or not path.exists():
                self._marks[kind, path] = mark_of(kind, str(path))
        finally:
            self._noting.is_busy = False

    def note_imports(self, modules: Iterable[str]) -> None:
        self._imported.update(name.partition(".")[0] for name in modules)

    def used(self) -> set[Used]:
        """All that was recorded, except the files that the code wrote and their folders."""
        outputs = {place for path in self._written for place in (path, *path.parents)}
        found = {
            Used(kind, self._relative_name(path), mark)
            for (kind, path), mark in self._marks.items()
            if path not in outputs and not self._was_temporary(path)
        }
        packages = {name for module in self._imported for name in _packages_of(module)}
        return found | {Used("package", name, mark_of("package", name)) for name in packages}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """Python's import hook. It records the name, and lets the other finders find the module."""
        if not self._is_on:
            return None
        self.note_imports([name])
        for finder in sys.meta_path:
            if finder is self or not hasattr(finder, "find_spec"):
                continue
            spec = finder.find_spec(name, path, target)
            if spec is None:
                continue
            is_source = type(spec.loader) is SourceFileLoader
            if is_source and spec.origin and not _is_installed(_absolute(Path(spec.origin))):
                spec.loader = _WithoutBytecode(name, spec.origin)
            return spec
        return None

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if not self._is_on or event not in EVENTS or getattr(self._noting, "is_busy", False):
            return
        # The argument may be a file descriptor or an invalid path. The hook must not fail on those.
        with suppress(OSError, TypeError, ValueError):
            path = Path(os.fsdecode("." if arguments[0] is None else arguments[0]))
            if event == "os.rename":
                self._written.add(_absolute(Path(os.fsdecode(arguments[1]))))
            elif event == "os.mkdir":
                if not path.exists():
                    self._written.add(_absolute(path))
            elif event == "open" and arguments[2] & WRITE_FLAGS:
                self._written.add(_absolute(path))
            elif event == "open" and path.parent.name == "__pycache__":
                self.note("file", Path(source_from_cache(str(path))))
            elif event == "open" and _is_on_module_path(path):
                pass  # Python looks for modules in a zip file there
            elif event in ("open", "sqlite3.connect"):
                self.note("file", path)
            elif not _is_searching_for_modules():
                self.note("listing", path)

    def _was_temporary(self, path: Path) -> bool:
        """Whether the path is gone, and was in a folder that the code made.

        A subprocess may have written it, which the hook does not see.
        """
        return not path.exists() and any(folder in self._written for folder in path.parents)

    def _relative_name(self, path: Path) -> str:
        """Relative where possible, so that moving the study's folder changes nothing."""
        return str(path.relative_to(self._folder) if path.is_relative_to(self._folder) else path)


WATCH = Watch()


class _WithoutBytecode(SourceFileLoader):
    """Always compiles the source.

    Python would use an old `.pyc` file if an edit kept the source's size and time to the second.
    """

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


def _absolute(path: Path) -> Path:
    """Links are not resolved, so that a link with a new target counts as a change."""
    return Path(os.path.abspath(path))  # noqa: PTH100 (`absolute` would keep the dots)


def _is_on_module_path(path: Path) -> bool:
    return _absolute(path) in (_absolute(Path(entry)) for entry in sys.path)


def _is_installed(path: Path) -> bool:
    """Whether the version of Python, of a package or of this library already covers the file."""
    return f"{path.resolve()}{os.sep}".startswith(_installed_folders())


@cache
def _installed_folders() -> tuple[str, ...]:
    python = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders = [*python, *site.getsitepackages(), site.getusersitepackages(), str(LIBRARY)]
    return tuple(f"{Path(folder).resolve()}{os.sep}" for folder in [*folders, *SYSTEM_FOLDERS])


def _is_searching_for_modules() -> bool:
    """The import system lists every folder on `sys.path`, which may be the study's own."""
    caller = sys._getframe(2).f_globals.get("__name__", "")  # the code that caused the event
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
    """This takes most of a second, so it is used only if a package is not named like its module."""
    return dict(metadata.packages_distributions())
