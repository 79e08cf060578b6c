"""Total the runs by bus and by line."""

from scenario_dispatch.analysis.frames import write_table
from scenario_dispatch.analysis.runs import BY_BUS, BY_LINE, index_runs, merge_places
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.workflow.job import job

with job(globals()) as (snakemake, settings):
    cells = [Cell.named(name) for name in settings["cells"]]
    for kind, place, combine in (("buses", "bus", BY_BUS), ("lines", "line", BY_LINE)):
        table = merge_places(index_runs(snakemake.input[kind]), cells, place, combine)
        write_table(snakemake.output[kind], table)
