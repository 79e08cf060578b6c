"""Record what made the study."""

import json
from pathlib import Path

from scenario_dispatch.common.files import write_text
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.provenance import Origin, provenance


def main(job: Job, origin: Origin) -> None:
    listing = job.input.fetched
    downloads = Path(listing).read_text("utf-8").splitlines() if listing else []
    record = provenance(origin, downloads, job.trail().used, job.input.totals)
    write_text(job.output.provenance, json.dumps(record, indent=2) + "\n")


if __name__ == "__main__":
    run(main, globals())
