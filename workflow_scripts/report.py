"""Write the report, and clear away tables and figures that the study no longer has."""

from pathlib import Path

from scenario_dispatch.analysis.doubts import read_warnings
from scenario_dispatch.common.files import write_text
from scenario_dispatch.report.page import render
from scenario_dispatch.report.terminal import answer_text
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.outdated import clear_outdated

with job(globals()) as (snakemake, settings):
    files = {path.name: path for path in map(Path, snakemake.input.results)}
    warnings = read_warnings(snakemake.input.warnings, settings["variants"])
    write_text(snakemake.output.page, render(files, warnings))
    write_text(snakemake.output.answer, answer_text(files["days.csv"], warnings))
    folder = Path(snakemake.output.page).parent
    clear_outdated(folder, snakemake.params.possible, files.values(), settings["variants"])
