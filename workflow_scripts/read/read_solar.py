"""Read the solar."""

from scenario_dispatch.common.records import save
from scenario_dispatch.data.profiles import Solar
from scenario_dispatch.readers.settings import ProfileSettings, SystemSettings
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, system: SystemSettings, solar: ProfileSettings, scale: float) -> None:
    source = system.open()
    plants = solar.open(source).read().scaled(scale)
    save(job.output.solar, Solar(plants, source.plants("solar").bus))


if __name__ == "__main__":
    run(main, globals())
