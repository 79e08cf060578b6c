"""Draw the comparison of the cells."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.figures import findings
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, dpi: int) -> None:
    summary = read_table(job.input.summary)
    save_figure(findings.regret(summary), job.output.regret, dpi)
    save_figure(findings.reliability(summary), job.output.reliability, dpi)
    save_figure(findings.estimators(read_table(job.input.estimators)), job.output.estimators, dpi)


if __name__ == "__main__":
    run(main, globals())
