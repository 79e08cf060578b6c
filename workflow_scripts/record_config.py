"""Write the resolved config."""

import yaml

from scenario_dispatch.common.files import write_text
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    write_text(snakemake.output[0], yaml.safe_dump(settings, allow_unicode=True))
