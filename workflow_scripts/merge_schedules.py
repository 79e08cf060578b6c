"""Write the schedules as tables."""

from scenario_dispatch.commitment.outlook import Outlook
from scenario_dispatch.commitment.schedule import DAY_COLUMNS, HOUR_COLUMNS, Schedule
from scenario_dispatch.common.files import load, write_csv
from scenario_dispatch.data.system import System
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, _):
    names, outlook = (
        load(snakemake.input.system, System).units.name,
        load(snakemake.input.outlook, Outlook),
    )
    schedules = [load(path, Schedule) for path in snakemake.input.schedules]
    write_csv(
        snakemake.output.hours, HOUR_COLUMNS, (r for s in schedules for r in s.hour_rows(names))
    )
    seen = [outlook.load_seen, outlook.wind_seen]
    write_csv(
        snakemake.output.days, DAY_COLUMNS, (r + seen for s in schedules for r in s.day_rows())
    )
