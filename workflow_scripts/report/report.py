"""Write the report, and remove the tables and figures that the study no longer has."""

from pathlib import Path

from scenario_dispatch.analysis.doubts import read_warnings
from scenario_dispatch.common.files import write_text
from scenario_dispatch.report.page import render
from scenario_dispatch.report.terminal import answer_text
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.outdated import clear_outdated


def main(
    job: Job, variants: list[str], when: str, terms: list[str], possible_results: list[str]
) -> None:
    folder = Path(job.output.page).parent
    results = [Path(path) for path in job.input.results]
    files = {path.name: path for path in results if not path.is_relative_to(folder / "variants")}
    by_variant = dict(zip(variants, job.input.variant_warnings, strict=True))
    warnings = read_warnings(job.input.warnings, by_variant)
    write_text(job.output.page, render(files, when, warnings, terms))
    write_text(job.output.answer, answer_text(files, when, warnings))
    clear_outdated(folder, possible_results, results)


if __name__ == "__main__":
    run(main, globals())
