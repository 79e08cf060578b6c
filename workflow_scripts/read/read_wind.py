"""Read the wind."""

from scenario_dispatch.common.files import write_records
from scenario_dispatch.common.records import save
from scenario_dispatch.readers.settings import ProfileSettings, SystemSettings
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, system: SystemSettings, wind: ProfileSettings, scale: float) -> None:
    source = wind.open(system.open())
    save(job.output.wind, source.read().scaled(scale))
    write_records(job.output.sites, source.sites())


if __name__ == "__main__":
    run(main, globals())
