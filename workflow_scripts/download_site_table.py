"""Fetch the site table, and note where it lies."""

from pathlib import Path

from scenario_dispatch.storage import write_text
from scenario_dispatch.wind_toolkit.download import fetch_site_table
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    path = fetch_site_table(settings["site_table_url"], Path(settings["path"]).expanduser())
    write_text(snakemake.output[0], f"{path}\n")
