"""Record what made the study."""

import json
from pathlib import Path

from scenario_dispatch.common.files import write_text
from scenario_dispatch.workflow.fingerprint_files import trail_of
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.provenance import (
    record,
    solvers_by_cell,
    used_files,
    used_packages,
    versions,
)

with job(globals()) as (snakemake, settings):
    notes = [Path(note).read_text("utf-8") for note in snakemake.input.fetched]
    used = trail_of(snakemake.input.fingerprints).used
    files = settings.pop("files") + used_files(used)
    provenance = record(settings, [*files, *"".join(notes).splitlines()])
    # Those of a conda environment, if the jobs have one.
    provenance["versions"] = versions() | used_packages(used)
    provenance["solvers"] = solvers_by_cell(snakemake.input.runs)
    write_text(snakemake.output.provenance, json.dumps(provenance, indent=2) + "\n")
