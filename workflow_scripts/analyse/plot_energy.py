"""Draw which fuels a better forecast displaces."""

from scenario_dispatch.analysis.energy import shown_cells
from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.figures.energy import displaced
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, dpi: int) -> None:
    cells = shown_cells(Results(read_table(job.input.days)))
    save_figure(displaced(read_table(job.input.energy), cells), job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
