"""Record what made the study."""

import json
from pathlib import Path

from scenario_dispatch.storage import write_text
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.provenance import record, solvers_by_cell, versions

with job(globals()) as (snakemake, settings):
    notes = [Path(note).read_text("utf-8") for note in snakemake.input.fetched]
    files = settings.pop("files")
    provenance = record(settings, [*files, *"".join(notes).splitlines()])
    provenance["versions"] = versions()  # those of a conda environment, if the jobs have one
    provenance["solvers"] = solvers_by_cell(snakemake.input.runs)
    write_text(snakemake.output.provenance, json.dumps(provenance, indent=2) + "\n")
