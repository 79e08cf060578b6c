"""The edge between Snakemake and the library: a job's settings, fingerprints, log and errors."""

import gc
import json
import logging
import os
import sys
import zoneinfo
from collections.abc import Iterator
from contextlib import contextmanager
from logging.handlers import BufferingHandler
from pathlib import Path
from typing import Any

from scenario_dispatch.common.checksums import file_marks
from scenario_dispatch.common.places import LIBRARY
from scenario_dispatch.errors import StudyError
from scenario_dispatch.own_code.used import PINNED, Used
from scenario_dispatch.own_code.watching import WATCH
from scenario_dispatch.workflow.fingerprint_files import (
    Trail,
    Warned,
    is_current,
    trail_of,
    write_fingerprint,
)

# The logger plugin reads this format, and sets that variable.
FORMAT = "%(asctime)s %(levelname)s %(module)s:%(lineno)d %(message)s"
HAS_CONSOLE = "SCENARIO_DISPATCH_CONSOLE"
PLANNED_IN = "SCENARIO_DISPATCH_PREFIX"  # the Python environment that Snakemake itself runs in


@contextmanager
def job(script_globals: dict[str, Any]) -> Iterator[tuple[Any, dict[str, Any]]]:
    """Yield the object that Snakemake put in the script, and the step's settings."""
    gc.freeze()  # searching what was imported for garbage would slow a short job and its exit
    snakemake = script_globals["snakemake"]
    log, given = _start_log(snakemake.log[0]), json.loads(snakemake.params.job)
    log.debug(f"{snakemake.rule} starts with {json.dumps(given['settings'])}")
    warnings = BufferingHandler(sys.maxsize)
    warnings.setLevel(logging.WARNING)
    logging.getLogger().addHandler(warnings)
    zoneinfo.reset_tzpath([])  # then only tzdata gives time zones, and its version is followed
    try:
        _check_inputs(snakemake.input, given["upstream"])
        _require_unchanged(given)
        yield snakemake, given["settings"]
        _require_unchanged(given)
        about = given["step"], snakemake.wildcards.get("error_model", "")
        own = Trail(_used(), tuple(_warned(*about, record) for record in warnings.buffer))
        trail = Trail.joined([trail_of(snakemake.input.fingerprints), own])
        results = [Path(path) for path in snakemake.output if path != snakemake.output.fingerprint]
        write_fingerprint(Path(snakemake.output.fingerprint), given["fingerprint"], results, trail)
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


def _check_inputs(inputs: Any, expected: list[str]) -> None:
    used = set(map(Path, inputs))
    for path, fingerprint in zip(map(Path, inputs.fingerprints), expected, strict=True):
        if not is_current(path, fingerprint, used):
            path.unlink(missing_ok=True)  # so that the next run sees it without hashing
            raise StudyError(
                f"{path}: this job's results were not made from the current settings, data and "
                "code. The scheduler may have lost the job, or a file was changed. Repeat the "
                "same command, which will make them again."
            )


def _require_unchanged(given: dict[str, Any]) -> None:
    """The fingerprint was made from the raw files and the code as they were when the run began."""
    for folder, planned in ((Path(), given["raw"]), (LIBRARY, given["code"])):
        paths = [folder / name for name, _ in planned]
        changed = [path for path in paths if not path.is_file()] or [
            path
            for path, mark, (_, before) in zip(paths, file_marks(paths), planned, strict=True)
            if mark != before
        ]
        if changed:
            raise StudyError(
                f"{changed[0]}: was changed during the run, so this job's result is not kept. "
                "Repeat the same command."
            )


def _used() -> frozenset[Used]:
    """Snakemake cannot see the packages of a job's conda environment. Its file pins them."""
    has_own_packages = os.getenv(PLANNED_IN) != sys.prefix
    return frozenset(
        one._replace(kind=PINNED) if has_own_packages and one.kind == "package" else one
        for one in WATCH.used()
    )


def _warned(step: str, subject: str, record: logging.LogRecord) -> Warned:
    return Warned(step, subject, f"{record.module}:{record.lineno}", record.getMessage().strip())


def _start_log(path: str) -> logging.Logger:
    """The logger plugin shows warnings and errors from the log, so a cluster's reach the user."""
    terminal, is_watched = logging.StreamHandler(), HAS_CONSOLE in os.environ
    terminal.addFilter(
        lambda r: (
            sys.stderr.isatty()
            if r.levelno == logging.INFO
            else r.levelno > logging.INFO and not is_watched
        )
    )
    terminal.setFormatter(logging.Formatter("\r\x1b[K" * sys.stderr.isatty() + "%(message)s"))
    handlers: list[logging.Handler] = [logging.FileHandler(path, "w", "utf-8"), terminal]
    logging.basicConfig(handlers=handlers, format=FORMAT, force=True)
    logging.captureWarnings(True)
    log = logging.getLogger("scenario_dispatch")
    log.setLevel(logging.DEBUG)
    return log
