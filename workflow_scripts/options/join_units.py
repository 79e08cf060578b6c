"""Put all cells' output by unit into one file, and list the units."""

from scenario_dispatch.common.files import write_csv
from scenario_dispatch.common.records import load
from scenario_dispatch.data.system import System
from scenario_dispatch.dispatch.unit_files import join_parts
from scenario_dispatch.workflow.job import Job, run


def main(job: Job) -> None:
    system = load(job.input.system, System)
    units = system.units
    join_parts(job.output.output, job.input.parts, units.name.tolist())
    rows = zip(units.name, system.fuels.name, units.min_mw, units.max_mw, strict=True)
    write_csv(job.output.units, ["unit", "fuel", "min_mw", "max_mw"], rows)


if __name__ == "__main__":
    run(main, globals())
