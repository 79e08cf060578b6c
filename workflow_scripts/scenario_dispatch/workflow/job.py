"""The edge between Snakemake and the library: a job's settings, log and errors."""

import json
import logging
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from scenario_dispatch.errors import StudyError


def errors_since(folder: Path, started: float) -> list[str]:
    """The messages of the jobs that failed, each once. They scroll away as other jobs finish."""
    found: dict[str, Path] = {}
    for path in sorted(folder.rglob("*.log")):
        if path.stat().st_mtime >= started:
            text = path.read_text(encoding="utf-8", errors="replace")
            found |= dict.fromkeys(re.findall(r"^\S+ \S+ ERROR (.*)", text, re.MULTILINE), path)
    return [f"{message} [{path}]" for message, path in found.items()]


@contextmanager
def job(script_globals: dict[str, Any]) -> Iterator[tuple[Any, dict[str, Any]]]:
    """Yield the object that Snakemake put in the script, and the rule's settings.

    Messages go to the rule's log and to the terminal.
    """
    snakemake = script_globals["snakemake"]
    file = logging.FileHandler(snakemake.log[0], mode="w", encoding="utf-8")
    file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    terminal = logging.StreamHandler()
    terminal.setFormatter(logging.Formatter("%(levelname)s: %(message)s"))
    terminal.setLevel(logging.INFO)
    logging.basicConfig(handlers=[file, terminal], force=True)
    logging.captureWarnings(True)
    log = logging.getLogger("scenario_dispatch")
    log.setLevel(logging.DEBUG)

    log.debug(f"{snakemake.rule} starts with {snakemake.params.stamp}")
    try:
        yield snakemake, json.loads(snakemake.params.stamp)["settings"]
    except StudyError as error:
        log.error(error)
        sys.exit(1)
    except Exception:
        log.exception("An unexpected error; please report it with this log.")
        sys.exit(1)
    log.debug("done")
