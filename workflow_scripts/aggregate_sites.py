"""Sum the chosen sites into wind plants."""

from scenario_dispatch.readers.rts_gmlc import SystemFolder
from scenario_dispatch.readers.timeseries import read_series
from scenario_dispatch.storage import load, save
from scenario_dispatch.wind_toolkit.aggregate import aggregate
from scenario_dispatch.wind_toolkit.alignment import Calendar
from scenario_dispatch.wind_toolkit.assignment import Assignment
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    folder, minutes = SystemFolder(settings["path"]), settings["interval_minutes"]
    demand = read_series(folder.layout, folder.load_pointers(), minutes)
    calendar = Calendar(
        demand.first_day, demand.days, minutes, settings["system_utc_offset"], settings["year"]
    )
    assignment = load(snakemake.input.assignment, Assignment)
    wind = aggregate(assignment, calendar, settings["wake_factor"], settings["file_utc_offset"])
    save(snakemake.output[0], wind.scaled(settings["scale"]))
