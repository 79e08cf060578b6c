"""Select the fast units and the batteries."""

from scenario_dispatch.common.records import load, save
from scenario_dispatch.data.system import System
from scenario_dispatch.readers.balancing_settings import BalancingSettings
from scenario_dispatch.readers.flexibility import select_flexibility
from scenario_dispatch.readers.formats import with_storage
from scenario_dispatch.readers.settings import SystemSettings
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, source: SystemSettings, settings: BalancingSettings) -> None:
    system = load(job.input.system, System)
    if settings.system_batteries:
        system = with_storage(system, source.open())
    save(job.output.flexibility, select_flexibility(system, settings))


if __name__ == "__main__":
    run(main, globals())
