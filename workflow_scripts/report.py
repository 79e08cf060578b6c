"""Write the report, and clear away tables and figures that the study no longer has."""

from pathlib import Path

from scenario_dispatch.report.page import render
from scenario_dispatch.storage import write_text
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.outdated import clear_outdated

with job(globals()) as (snakemake, settings):
    paths = map(Path, (*snakemake.input.results, *snakemake.input.record))
    write_text(snakemake.output[0], render({path.name: path for path in paths}))
    clear_outdated(Path(snakemake.output[0]).parent, **settings)
