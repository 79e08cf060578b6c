"""Total the runs by bus and by line, and draw the network under the cheapest cell."""

from scenario_dispatch.analysis.frames import read_table, write_table
from scenario_dispatch.analysis.runs import BY_BUS, BY_LINE, index_runs, merge_places
from scenario_dispatch.common.records import load
from scenario_dispatch.data.system import System
from scenario_dispatch.figures import maps
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, cells: list[Cell], dpi: int) -> None:
    write_table(job.output.buses, merge_places(index_runs(job.input.buses), cells, "bus", BY_BUS))
    write_table(job.output.lines, merge_places(index_runs(job.input.lines), cells, "line", BY_LINE))

    summary = read_table(job.input.summary)
    best = summary.cell[summary[summary.scenarios.notna()].regret.idxmin()]
    buses = read_table(job.output.buses)
    lines = read_table(job.output.lines)
    title = Cell.named(best).label(with_model=True)
    system = load(job.input.system, System)
    figure = maps.network(system, buses[buses.cell == best], lines[lines.cell == best], title)
    save_figure(figure, job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
