# Which way of making wind scenarios gives the cheapest, most reliable dispatch?

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# This file's folder, also when another workflow imports it. A checkout runs its own copy of the
# library, whichever copy is installed.
HOME = Path(str(workflow.current_basedir)).resolve()
if (HOME / "workflow_scripts/scenario_dispatch").is_dir():
    sys.path.insert(0, str(HOME / "workflow_scripts"))

from scenario_dispatch.workflow.flow import Flow
from scenario_dispatch.workflow.internals import Internals
from scenario_dispatch.workflow.start import start

internals = Internals(workflow, rules)

for base_config in start(internals):

    configfile: base_config


report: "rules/captions/workflow.rst"


flow = Flow(internals, config)


wildcard_constraints:
    study=flow.study_pattern,
    week=r"\d{4}-\d\d-\d\d",
    month=r"\d{4}-\d\d",
    fit=r"fixed-\d{4}-\d\d|[^/-]+-\d{4}-\d\d-\d\d",
    size=r"\d+",
    cell=r"[^/]+",
    strategy=r"[^/]+",
    strategy_set=r"[^/]+",
    error_model=r"[^/-]+",


include: "rules/common.smk"
include: "rules/read.smk"
include: "rules/fit.smk"
include: "rules/commit.smk"
include: "rules/dispatch.smk"
include: "rules/analyse.smk"
include: "rules/forecasts.smk"
include: "rules/schedules.smk"
include: "rules/options.smk"
include: "rules/balancing.smk"
include: "rules/report.smk"


onstart:
    flow.begin()


rule all:
    default_target: True
    input:
        [path.format(study=flow.base.name) for path in rules.report.output],
    localrule: True
