"""Draw the comparison of the cells."""

from scenario_dispatch.analysis.energy import shown_cells
from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.figures import findings
from scenario_dispatch.figures.energy import displaced
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, dpi: int) -> None:
    summary = read_table(job.input.summary)
    save_figure(findings.regret(summary), job.output.regret, dpi)
    save_figure(findings.reliability(summary), job.output.reliability, dpi)
    save_figure(findings.estimators(read_table(job.input.estimators)), job.output.estimators, dpi)
    cells = shown_cells(Results(read_table(job.input.days)))
    save_figure(displaced(read_table(job.input.energy), cells), job.output.displaced, dpi)


if __name__ == "__main__":
    run(main, globals())
