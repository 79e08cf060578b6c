"""Fetch the chosen sites, and note where they lie."""

from scenario_dispatch.storage import load, write_text
from scenario_dispatch.wind_toolkit.assignment import Assignment
from scenario_dispatch.wind_toolkit.download import fetch_sites
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    sites = load(snakemake.input.assignment, Assignment).sites
    fetch_sites(sites, settings["site_url"])
    write_text(snakemake.output[0], "".join(f"{file}\n" for file in sites.file))
