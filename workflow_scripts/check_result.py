"""List the reasons to distrust the ranking."""

from pathlib import Path

from scenario_dispatch.analysis.doubts import PerfectCheck, strategy_doubts
from scenario_dispatch.analysis.frames import read_table
from scenario_dispatch.common.files import write_csv
from scenario_dispatch.data.system import Costs
from scenario_dispatch.workflow.fingerprint_files import trail_of
from scenario_dispatch.workflow.job import job
from scenario_dispatch.workflow.job_warnings import warning_rows
from scenario_dispatch.workflow.loading import Data

with job(globals()) as (snakemake, settings):
    data, check = Data(snakemake.input, settings), PerfectCheck(Costs(**settings["costs"]))
    on_truth: list[str] = []
    for run, buses in zip(snakemake.input.perfect, snakemake.input.buses, strict=True):
        window = data.window(Path(run).parts[-3])
        check.add(window, read_table(run), read_table(buses))
        on_truth += filter(None, [window.truth_warning()])
    own = strategy_doubts(read_table(snakemake.input.days), settings["declared_fixed"])
    rows = [["result", text] for text in [*check.doubts(), *on_truth]]
    rows += [["strategy", text] for text in own]
    rows += [["system", text] for text in data.system.doubts.tolist()]
    rows += warning_rows(
        trail_of(snakemake.input.fingerprints).warnings, data.system.doubts.tolist()
    )
    write_csv(snakemake.output[0], ["about", "warning"], rows)
