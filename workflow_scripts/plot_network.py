"""Draw the network under the cheapest cell."""

from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.common.files import load
from scenario_dispatch.data.system import System
from scenario_dispatch.figures.maps import network
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    summary, buses, lines = (read_table(snakemake.input[n]) for n in ("summary", "buses", "lines"))
    best = summary.cell[summary[summary.scenarios.notna()].regret.idxmin()]
    system, title = load(snakemake.input.system, System), Cell.named(best).label(with_model=True)
    figure = network(system, buses[buses.cell == best], lines[lines.cell == best], title)
    save_figure(figure, snakemake.output.figure, settings["dpi"])
