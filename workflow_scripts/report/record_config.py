"""Write the resolved config."""

from typing import Any

import yaml

from scenario_dispatch.common.files import write_text
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, config: dict[str, Any]) -> None:
    write_text(job.output.config, yaml.safe_dump(config, allow_unicode=True))


if __name__ == "__main__":
    run(main, globals())
