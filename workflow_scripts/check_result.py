"""List the reasons to distrust the ranking."""

from pathlib import Path

from scenario_dispatch.analysis.doubts import PerfectCheck, strategy_doubts
from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.storage import write_csv
from scenario_dispatch.system import Costs
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    data, check = Data(snakemake.input, settings), PerfectCheck(Costs(**settings["costs"]))
    for run, buses in zip(snakemake.input.perfect, snakemake.input.buses, strict=True):
        check.add(data.window(Path(run).parts[-3]), read_table(run), read_table(buses))
    own = strategy_doubts(read_table(snakemake.input.days), settings["declared_fixed"])
    rows = [["result", text] for text in check.doubts()] + [["strategy", text] for text in own]
    rows += [["system", text] for text in data.system.doubts.tolist()]
    write_csv(snakemake.output[0], ["about", "warning"], rows)
