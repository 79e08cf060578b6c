"""List the wind's sites, and draw their map."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.common.files import join_csv
from scenario_dispatch.figures import maps
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, dpi: int) -> None:
    join_csv(job.output.table, [job.input.sites])
    save_figure(maps.sites(read_table(job.output.table)), job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
