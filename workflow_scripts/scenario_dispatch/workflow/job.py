"""Runs a script for Snakemake: checks its inputs, logs its errors, and writes its fingerprint."""

import gc
import logging
import os
import sys
import zoneinfo
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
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
from scenario_dispatch.workflow.fingerprint_record import FingerprintRecord

# The logger plugin reads this format, and sets the variable `HAS_CONSOLE`.
FORMAT = "%(asctime)s %(levelname)s %(module)s:%(lineno)d %(message)s"
CLEAR_LINE = "\r\x1b[K"
HAS_CONSOLE = "SCENARIO_DISPATCH_CONSOLE"
PLANNED_IN = "SCENARIO_DISPATCH_PREFIX"  # the Python environment that Snakemake itself runs in


@dataclass(frozen=True)
class Job:
    """A script's files and wildcards, by the names that its rule gives them."""

    input: Any
    output: Any
    wildcards: Any
    record: FingerprintRecord

    def trail(self) -> Trail:
        """Return the warnings of the jobs before this one, and what users' code used in them."""
        return trail_of(self.record.upstream)


def run(main: Callable[..., None], script_globals: dict[str, Any]) -> None:
    """Call a script's `main` with its `Job`, and with its rule's parameters by name."""
    gc.freeze()  # searching what was imported for garbage would slow a short job and its exit
    snakemake = script_globals["snakemake"]
    settings = dict(snakemake.params.items())
    job = Job(snakemake.input, snakemake.output, snakemake.wildcards, settings.pop("job"))
    log = _start_log(snakemake.log[0])
    log.debug(f"{snakemake.rule} starts with {settings}")
    warnings = BufferingHandler(sys.maxsize)
    warnings.setLevel(logging.WARNING)
    logging.getLogger().addHandler(warnings)
    zoneinfo.reset_tzpath([])  # then only tzdata gives time zones, and its version is followed
    try:
        _require_current_inputs(job)
        _require_unchanged(job.record)
        main(job, **settings)
        _require_unchanged(job.record)
        _finish(job, warnings.buffer)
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


def _require_current_inputs(job: Job) -> None:
    inputs = set(map(Path, job.input))
    for name, fingerprint in job.record.upstream.items():
        path = Path(name)
        if not is_current(path, fingerprint, to_hash=inputs):
            path.unlink(missing_ok=True)  # so that the next run sees it without hashing
            raise StudyError(
                f"{path}: this job's results were not made from the current settings, data and "
                "code. The scheduler may have lost the job, or a file was changed. Repeat the "
                "same command, which will make them again."
            )


def _require_unchanged(record: FingerprintRecord) -> None:
    """The fingerprint was made from the raw files and the code as they were when the run began."""
    changed = _changed_files(Path(), record.raw_files) + _changed_files(LIBRARY, record.code)
    if changed:
        raise StudyError(
            f"{changed[0]}: was changed during the run, so this job's result is not kept. "
            "Repeat the same command."
        )


def _changed_files(folder: Path, planned: Sequence[tuple[str, str]]) -> list[Path]:
    paths = [folder / name for name, _ in planned]
    if missing := [path for path in paths if not path.is_file()]:
        return missing
    marks = zip(paths, file_marks(paths), planned, strict=True)
    return [path for path, mark, (_, planned_mark) in marks if mark != planned_mark]


def _finish(job: Job, warnings: Iterable[logging.LogRecord]) -> None:
    """Write the fingerprint file, which marks the job's results as complete."""
    subject = job.wildcards.get("error_model", "")
    own = Trail(_used(), tuple(_warned(job.record.step, subject, record) for record in warnings))
    results = [Path(path) for path in job.output if path != job.output.fingerprint]
    trail = Trail.joined([job.trail(), own])
    write_fingerprint(Path(job.output.fingerprint), job.record.fingerprint, results, trail)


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
    """Log to the file. The logger plugin shows its warnings and errors, also from a cluster."""
    is_terminal = sys.stderr.isatty()

    def is_shown(record: logging.LogRecord) -> bool:
        if record.levelno == logging.INFO:  # progress
            return is_terminal
        return record.levelno > logging.INFO and HAS_CONSOLE not in os.environ

    terminal = logging.StreamHandler()
    terminal.addFilter(is_shown)
    terminal.setFormatter(logging.Formatter((CLEAR_LINE if is_terminal else "") + "%(message)s"))
    handlers: list[logging.Handler] = [logging.FileHandler(path, "w", "utf-8"), terminal]
    logging.basicConfig(handlers=handlers, format=FORMAT, force=True)
    logging.captureWarnings(True)
    log = logging.getLogger("scenario_dispatch")
    log.setLevel(logging.DEBUG)
    return log
