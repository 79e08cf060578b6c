# Which way of making wind scenarios gives the cheapest, most reliable dispatch?

import os
import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

HOME = Path(workflow.basedir)
CONFIG = Path("config/config.yaml")
SCRIPTS = HOME / "workflow_scripts"
# A checkout runs its own copy of the library, whichever copy is installed.
if (SCRIPTS / "scenario_dispatch").is_dir():
    sys.path.insert(0, str(SCRIPTS))
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [sys.path[0], os.getenv("PYTHONPATH")]))


configfile: CONFIG if CONFIG.is_file() else HOME / CONFIG


report: "rules/captions/workflow.rst"


include: "rules/common.smk"
include: "rules/read.smk"
include: "rules/sites.smk"
include: "rules/fit.smk"
include: "rules/dispatch.smk"
include: "rules/tables.smk"
include: "rules/figures.smk"
include: "rules/report.smk"


rule all:
    default_target: True
    input:
        expand(rules.report.output, study=BASE.name),
    localrule: True
