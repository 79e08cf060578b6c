import os
import shlex
import sys

from snakemake.logging import logger

# A checkout runs its own copy of the library, whichever copy is installed.
if (SCRIPTS / "scenario_dispatch").is_dir():
    sys.path.insert(0, str(SCRIPTS))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [sys.path[0], os.getenv("PYTHONPATH")]))

# Snakemake puts this path into each job's shell command as it is.
if " " in sys.executable:
    sys.executable = shlex.quote(sys.executable)

from scenario_dispatch.errors import StudyError
from scenario_dispatch.workflow.config_files import check_config_file


def or_stop(check, subject):
    try:
        return check(subject)
    except StudyError as error:
        logger.error(f"The study cannot start. {error}")
        sys.exit(1)


for path in (CONFIG, *workflow.configfiles):
    or_stop(check_config_file, path)
