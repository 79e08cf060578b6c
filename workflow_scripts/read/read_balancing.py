"""Find the fast units, and read the batteries."""

from scenario_dispatch.common.records import save
from scenario_dispatch.readers.flexibility import BalancingSettings, read_flexibility
from scenario_dispatch.readers.settings import SystemSettings
from scenario_dispatch.workflow.job import Job, run


def main(
    job: Job,
    system: SystemSettings,
    settings: BalancingSettings,
    is_network: bool,
    interval_minutes: int,
) -> None:
    flexibility = read_flexibility(system.open(), settings, is_network, interval_minutes)
    save(job.output.flexibility, flexibility)


if __name__ == "__main__":
    run(main, globals())
