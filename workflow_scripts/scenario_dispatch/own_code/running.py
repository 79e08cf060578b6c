"""Loads a user's file, and reports an error in it with the file and the line."""

import logging
import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

from scenario_dispatch.errors import StudyError
from scenario_dispatch.own_code.files import imported_modules, literal_files, named_paths
from scenario_dispatch.own_code.watching import WATCH

log = logging.getLogger(__name__)
_loaded_files: set[str] = set()


def load_module(files: tuple[Path, ...], options: Mapping[str, Any]) -> ModuleType:
    """Run the first of `files`, which come from `source_files`, and record what it uses."""
    for path in named_paths(options):
        WATCH.note("folder" if path.is_dir() else "file", path)
    return _load(files)


@lru_cache(maxsize=1)
def _load(files: tuple[Path, ...]) -> ModuleType:
    # Another user file may have loaded modules with the same names from its own folder.
    for name, module in list(sys.modules.items()):
        if getattr(module, "__dict__", {}).get("__file__") in _loaded_files:
            del sys.modules[name]
    _loaded_files.update(map(str, files))

    for source in files:
        # The import hook does not see a module that is already loaded.
        WATCH.note_imports(imported_modules(source))
        for path in literal_files(source):
            WATCH.note("file", path)

    main = files[0]
    sys.path.insert(0, str(main.parent))
    module = ModuleType("own_code")
    module.__file__ = str(main)
    sys.modules["own_code"] = module
    with WATCH.on():
        exec(compile(main.read_bytes(), main, "exec"), vars(module))
    return module


@contextmanager
def reporting_user_errors(
    key: str, files: tuple[Path, ...], called: object = None
) -> Iterator[None]:
    """Turn any error in the block into a `StudyError` that names a line in the user's `files`.

    `called` is the user's function that the block calls.
    """
    # A function that a program passes to the library is not watched, since no result is stored.
    is_watched = str(files[0]) in _loaded_files
    try:
        with WATCH.on() if is_watched else nullcontext():
            yield
    except (Exception, SystemExit) as error:
        log.debug("The traceback in the user's code:", exc_info=True)
        kind = "" if isinstance(error, StudyError) else f"{type(error).__name__}: "
        raise StudyError(f"{key}: {_place_of(error, files, called)}: {kind}{error}") from None


def _place_of(error: BaseException, files: tuple[Path, ...], called: object) -> str:
    """The last line of the user's in the traceback, or else the first line of `called`."""
    for frame in reversed(traceback.extract_tb(error.__traceback__)):
        if Path(frame.filename) in files:
            return f"{frame.filename}, line {frame.lineno}"
    code = getattr(called, "__code__", None)
    if code and Path(code.co_filename) in files:
        return f"{code.co_filename}, line {code.co_firstlineno}"
    return str(files[0])
