"""The edge between Snakemake and the library: a job's settings, log and errors."""

import gc
import json
import logging
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scenario_dispatch.errors import StudyError

_FORMAT = "%(asctime)s %(levelname)s %(module)s:%(lineno)d %(message)s"
_START = r"^\d{4}-\d\d-\d\d \S+ "
_ENTRY = re.compile(rf"{_START}([A-Z]+) (\S+) (.*?)\n(?={_START}|\Z)", re.MULTILINE | re.DOTALL)
CLEAR_LINE = "\r\x1b[K"


@dataclass(frozen=True)
class Entry:
    level: str
    origin: str  # the line of code that spoke, by which messages are known to be alike
    message: str


def logged(paths: Iterable[str], level: str) -> list[Entry]:
    """What a job wrote to its log at that level."""
    files = filter(Path.is_file, map(Path, paths))
    text = "".join(path.read_text(encoding="utf-8", errors="replace") for path in files)
    return [Entry(*found) for found in _ENTRY.findall(text) if found[0] == level]


@contextmanager
def job(script_globals: dict[str, Any]) -> Iterator[tuple[Any, dict[str, Any]]]:
    """Yield the object that Snakemake put in the script, and the step's settings.

    Warnings and errors go to the log alone. The console reads them from there, so that those of
    a job on a cluster reach the user too.
    """
    gc.freeze()  # searching what was imported for garbage would slow a short job and its exit
    snakemake = script_globals["snakemake"]
    handlers: list[logging.Handler] = [logging.FileHandler(snakemake.log[0], "w", "utf-8")]
    if sys.stderr.isatty():
        handlers.append(progress := logging.StreamHandler())
        progress.addFilter(lambda record: record.levelno == logging.INFO)
        progress.setFormatter(logging.Formatter(f"{CLEAR_LINE}%(message)s"))
    logging.basicConfig(handlers=handlers, format=_FORMAT, force=True)
    logging.captureWarnings(True)
    log = logging.getLogger("scenario_dispatch")
    log.setLevel(logging.DEBUG)

    log.debug(f"{snakemake.rule} starts with {snakemake.params.stamp}")
    try:
        yield snakemake, json.loads(snakemake.params.stamp)["settings"]
    except StudyError as error:
        log.error(error)
        sys.exit(1)
    except KeyboardInterrupt:
        log.debug("interrupted", exc_info=True)
        sys.exit(1)
    except Exception:
        log.exception("An unexpected error; please report it with this log.")
        sys.exit(1)
    log.debug("done")
