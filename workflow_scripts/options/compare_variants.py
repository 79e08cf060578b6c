"""Stack the variants' summaries, and draw their regret."""

from typing import Any

from scenario_dispatch.analysis.frames import read_table, write_table
from scenario_dispatch.analysis.sweep import sweep_table
from scenario_dispatch.figures import findings
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.settings.records import BASE


def main(job: Job, variants: list[str], swept: list[tuple[str, Any] | None], dpi: int) -> None:
    paths = {BASE: job.input.base} | dict(zip(variants, job.input.variants, strict=True))
    summaries = {name: read_table(path) for name, path in paths.items()}
    write_table(job.output.table, sweep_table(summaries, dict(zip(variants, swept, strict=True))))
    save_figure(findings.sweep(read_table(job.output.table)), job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
