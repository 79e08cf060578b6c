"""Read the system."""

from scenario_dispatch.common.records import save
from scenario_dispatch.readers.formats import SystemOptions, build_system
from scenario_dispatch.readers.settings import SystemSettings
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, system: SystemSettings, options: SystemOptions) -> None:
    save(job.output.system, build_system(system.open(), options))


if __name__ == "__main__":
    run(main, globals())
