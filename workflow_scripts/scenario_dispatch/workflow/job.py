"""The edge between Snakemake and the library: a job's settings, fingerprints, log and errors."""

import gc
import json
import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from scenario_dispatch.errors import StudyError
from scenario_dispatch.workflow.fingerprint_files import is_current, write_fingerprint

# The logger plugin reads this format, and sets that variable.
FORMAT = "%(asctime)s %(levelname)s %(module)s:%(lineno)d %(message)s"
HAS_CONSOLE = "SCENARIO_DISPATCH_CONSOLE"


@contextmanager
def job(script_globals: dict[str, Any]) -> Iterator[tuple[Any, dict[str, Any]]]:
    """Yield the object that Snakemake put in the script, and the step's settings."""
    gc.freeze()  # searching what was imported for garbage would slow a short job and its exit
    snakemake = script_globals["snakemake"]
    log, given = _start_log(snakemake.log[0]), json.loads(snakemake.params.job)
    log.debug(f"{snakemake.rule} starts with {json.dumps(given['settings'])}")
    try:
        _check_inputs(snakemake.input, given["upstream"])
        yield snakemake, given["settings"]
        results = [Path(path) for path in snakemake.output if path != snakemake.output.fingerprint]
        write_fingerprint(Path(snakemake.output.fingerprint), given["fingerprint"], results)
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
