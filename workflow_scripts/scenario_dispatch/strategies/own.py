"""A user's own strategy: a file whose `make(scenarios, **options)` returns the function."""

import copy
import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from types import ModuleType

import numpy as np

from scenario_dispatch.errors import StudyError
from scenario_dispatch.strategies.base import Interval, Scenarios, Setup, Strategy, checked
from scenario_dispatch.strategies.own_files import source_files

log = logging.getLogger(__name__)
_loaded: set[str] = set()


def make(setup: Setup) -> Strategy:
    name, options = setup.options["name"], copy.deepcopy(setup.options["options"])
    files = tuple(source_files(name, setup.options["file"]))
    with _blaming(name, files):
        if not callable(own_make := getattr(_module(files), "make", None)):
            raise StudyError("it has no function `make(scenarios, **options)`. Add one")
    with _blaming(name, files, own_make):
        if not callable(strategy := own_make(setup.size, **options)):
            raise StudyError("`make` must return a function of (interval, rng)")

    def own(interval: Interval, rng: np.random.Generator) -> Scenarios:
        with _blaming(name, files, strategy):
            if not isinstance(scenarios := strategy(interval, rng), Scenarios):
                raise StudyError("the strategy must return `Scenarios(errors_mw, weights)`")
            return checked(scenarios, len(interval.forecast_mw))

    return own


@lru_cache(maxsize=1)
def _module(files: tuple[Path, ...]) -> ModuleType:
    """Another strategy's modules are forgotten first, since its folder may use the same names."""
    for name, module in list(sys.modules.items()):
        if getattr(module, "__dict__", {}).get("__file__") in _loaded:
            del sys.modules[name]
    _loaded.update(map(str, files))
    sys.path.insert(0, str(files[0].parent))
    module = sys.modules["own_strategy"] = ModuleType("own_strategy")
    module.__file__ = str(files[0])
    exec(compile(files[0].read_bytes(), files[0], "exec"), vars(module))
    return module


@contextmanager
def _blaming(name: str, files: tuple[Path, ...], called: object = None) -> Iterator[None]:
    """Name the deepest line of the user's that an error passed, or else the function `called`."""
    try:
        yield
    except (Exception, SystemExit) as error:
        log.debug("The strategy's traceback:", exc_info=True)
        places = [(f.filename, f.lineno) for f in traceback.extract_tb(error.__traceback__)]
        if code := getattr(called, "__code__", None):
            places.insert(0, (code.co_filename, code.co_firstlineno))
        own = [f"{file}, line {line}" for file, line in places if Path(file) in files]
        kind = "" if isinstance(error, StudyError) else f"{type(error).__name__}: "
        where = own[-1] if own else files[0]
        raise StudyError(f"own_strategies.{name}: {where}: {kind}{error}") from None
