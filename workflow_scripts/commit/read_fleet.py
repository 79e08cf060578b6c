"""Read what the commitment needs to know of the units."""

from scenario_dispatch.commitment.slow_unit import note_unnamed_units
from scenario_dispatch.common.records import load, save
from scenario_dispatch.data.system import System
from scenario_dispatch.readers.settings import SystemSettings
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, source: SystemSettings, renewable_series: bool) -> None:
    units = load(job.input.system, System).units
    fleet = source.open().fleet(units, renewable_series)
    note_unnamed_units(fleet, units.name)
    save(job.output.fleet, fleet)


if __name__ == "__main__":
    run(main, globals())
