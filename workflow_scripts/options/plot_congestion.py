"""Draw what scenarios save, against the hours of congestion."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.figures.congestion import congestion
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, dpi: int) -> None:
    save_figure(congestion(read_table(job.input.runs)), job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
