# Which way of making wind scenarios gives the cheapest, most reliable dispatch?

from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

HOME = Path(workflow.basedir)
SCRIPTS = HOME / "workflow_scripts"
CONFIG = Path("config/config.yaml")
if not CONFIG.is_file():
    CONFIG = HOME / CONFIG


include: "rules/start.smk"


configfile: CONFIG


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
