"""Loading a user's file, and placing an error within it."""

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
_loaded: set[str] = set()


def load_module(files: tuple[Path, ...], options: Mapping[str, Any]) -> ModuleType:
    for path in named_paths(options):
        WATCH.note("folder" if path.is_dir() else "file", path)
    return _load(files)


@lru_cache(maxsize=1)
def _load(files: tuple[Path, ...]) -> ModuleType:
    """Another file's modules are forgotten first, since its folder may use the same names."""
    for name, module in list(sys.modules.items()):
        if getattr(module, "__dict__", {}).get("__file__") in _loaded:
            del sys.modules[name]
    _loaded.update(map(str, files))
    for source in files:
        WATCH.note_imports(imported_modules(source))  # the hook misses those that are loaded
        for path in literal_files(source):
            WATCH.note("file", path)
    sys.path.insert(0, str(files[0].parent))
    module = sys.modules["own_code"] = ModuleType("own_code")
    module.__file__ = str(files[0])
    with WATCH.on():
        exec(compile(files[0].read_bytes(), files[0], "exec"), vars(module))
    return module


@contextmanager
def blaming(key: str, files: tuple[Path, ...], called: object = None) -> Iterator[None]:
    """Name the deepest line of the user's that an error passed, or else the function `called`."""
    try:
        # A function that a program hands to the library is not watched: nothing is stored of it.
        with WATCH.on() if str(files[0]) in _loaded else nullcontext():
            yield
    except (Exception, SystemExit) as error:
        log.debug("The traceback in the user's code:", exc_info=True)
        places = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
        if code := getattr(called, "__code__", None):
            places.insert(0, (code.co_filename, code.co_firstlineno))
        own = [f"{file}, line {line}" for file, line in places if Path(file) in files]
        kind = "" if isinstance(error, StudyError) else f"{type(error).__name__}: "
        where = own[-1] if own else files[0]
        raise StudyError(f"{key}: {where}: {kind}{error}") from None
