"""Assign sites to the wind plants."""

from pathlib import Path

from scenario_dispatch.readers.rts_gmlc import SystemFolder
from scenario_dispatch.storage import save, write_records
from scenario_dispatch.wind_toolkit.assignment import assign, place_plants
from scenario_dispatch.wind_toolkit.catalogue import find_sites
from scenario_dispatch.wind_toolkit.download import sites_to_fetch
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    plants = place_plants(SystemFolder(settings["system_path"]))
    table = Path(settings["site_table"]).expanduser() if settings["site_table"] else None
    if settings["download"]:
        batches = iter([sites_to_fetch(Path(settings["path"]).expanduser(), table)])
    else:
        batches = find_sites(settings["path"], settings["year"], table)
    assignment = assign(
        plants, batches, settings["site_capacity_mw"], settings["power_curve"], settings["far_km"]
    )
    save(snakemake.output.assignment, assignment)
    write_records(snakemake.output.table, assignment.rows())
