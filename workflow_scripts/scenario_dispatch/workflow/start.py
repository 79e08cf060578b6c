"""What is set up before the rules are read: the jobs' environment, and the config files."""

import os
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from snakemake.logging import logger

from scenario_dispatch.common.places import HOME, LIBRARY
from scenario_dispatch.errors import StudyError
from scenario_dispatch.workflow.held_warnings import held_warnings
from scenario_dispatch.workflow.internals import Internals, quote_python
from scenario_dispatch.workflow.job import PLANNED_IN
from scenario_dispatch.workflow.settings.arguments import refuse_repeats
from scenario_dispatch.workflow.settings.config_files import CONFIG, base_configs, readable

STARTED_IN = "SCENARIO_DISPATCH_STARTED_IN"  # tells jobs on a cluster where the command was typed


def start(snakemake: Internals) -> list[Path]:
    """Return the config files over which those on the command line are merged."""
    if LIBRARY.parent == HOME / "workflow_scripts":  # a checkout: its jobs run this copy too
        paths = filter(None, [str(LIBRARY.parent), os.getenv("PYTHONPATH")])
        os.environ["PYTHONPATH"] = os.pathsep.join(paths)
    # The profiles call this package's commands, also when its environment is not activated.
    os.environ["PATH"] = os.pathsep.join([*os.get_exec_path(), sysconfig.get_path("scripts")])
    os.environ[PLANNED_IN] = sys.prefix
    quote_python()
    if snakemake.is_imported:  # the folder and the flags are the importer's
        return [HOME / CONFIG]
    with showing_messages():
        refuse_repeats(sys.argv[1:])
        for path in snakemake.config_files:
            readable(path)
        if snakemake.is_main_process:
            os.environ[STARTED_IN] = str(snakemake.started_in)
        return list(map(readable, base_configs(Path(os.getenv(STARTED_IN, "")))))


@contextmanager
def showing_messages() -> Iterator[None]:
    """Show the library's warnings, one of each kind, and a `StudyError` without a traceback."""
    with held_warnings(lambda line, covered: logger.warning(line, extra={"covers": covered})):
        try:
            yield
        except StudyError as error:
            logger.error(f"The study cannot start. {error}")
            sys.exit(1)
