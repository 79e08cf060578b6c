"""What is settled before the rules are read: the jobs' Python, and which config files count."""

import logging
import os
import shlex
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from snakemake.common.configfile import load_configfile
from snakemake.logging import logger

from scenario_dispatch.errors import StudyError
from scenario_dispatch.workflow import console
from scenario_dispatch.workflow.arguments import refuse_repeats
from scenario_dispatch.workflow.config_files import readable
from scenario_dispatch.workflow.stamps import LIBRARY
from scenario_dispatch.workflow.validation import merged

log = logging.getLogger(__name__)
CONFIG = Path("config/config.yaml")


def start(workflow: Any, home: Path) -> Path:
    """Returns the config file that all others are merged over. `home` holds the Snakefile."""
    if LIBRARY.parent == home / "workflow_scripts":  # a checkout: its jobs run this copy too
        paths = filter(None, [str(LIBRARY.parent), os.getenv("PYTHONPATH")])
        os.environ["PYTHONPATH"] = os.pathsep.join(paths)
    # Snakemake puts this path into each job's shell command as it is.
    if " " in sys.executable and Path(sys.executable).exists():
        sys.executable = shlex.quote(sys.executable)

    console.attach(workflow)
    if not workflow.modifier.is_main_snakefile():  # the folder and the flags are the importer's
        return home / CONFIG
    with stopping():
        refuse_repeats(sys.argv[1:])
        for path in workflow.configfiles:
            readable(path)
        _heed_config_where_started(workflow, home)
        return readable(CONFIG if CONFIG.is_file() else home / CONFIG)


@contextmanager
def stopping() -> Iterator[None]:
    """Tell warnings, and end on a `StudyError` with its message and no traceback."""
    try:
        with console.telling():
            yield
    except StudyError as error:
        logger.error(f"The study cannot start. {error}")
        sys.exit(1)


def _heed_config_where_started(workflow: Any, home: Path) -> None:
    """With `--directory`, the config that a user edited may lie in the folder that was left."""
    left = Path(workflow.rundir, CONFIG)
    used = CONFIG if CONFIG.is_file() else home / CONFIG
    if not left.is_file() or left.read_bytes() == used.read_bytes():
        return
    if used == CONFIG:
        log.warning(
            f"{left} is not used, because --directory has its own {CONFIG.resolve()}. Edit that "
            "one, or give this one with --configfile."
        )
        return
    # As if it were the first --configfile, which is how jobs on a cluster learn of it.
    given, path = workflow.config_settings, readable(left).absolute()
    given.overwrite_config = merged(load_configfile(path), given.overwrite_config)
    given.configfiles.insert(0, path)
