"""Total the runs, compare the cells, and list the reasons to distrust their ranking."""

from pathlib import Path

from scenario_dispatch.analysis.claims import judge_claims
from scenario_dispatch.analysis.cost_tables import write_cost_table
from scenario_dispatch.analysis.doubts import PerfectCheck, strategy_doubts
from scenario_dispatch.analysis.energy import energy_table
from scenario_dispatch.analysis.frames import CELL_COLUMNS, read_table, write_table
from scenario_dispatch.analysis.gains import split_gains
from scenario_dispatch.analysis.regret_split import split_regret
from scenario_dispatch.analysis.regret_table import write_regret_table
from scenario_dispatch.analysis.risk import risk_table
from scenario_dispatch.analysis.runs import (
    index_runs,
    merge_days,
    merge_runs,
    perfect_days,
    totals_in,
    weeks_in,
)
from scenario_dispatch.analysis.summary import Results
from scenario_dispatch.common.files import join_csv, write_csv
from scenario_dispatch.data.system import Costs
from scenario_dispatch.strategies.cells import Cell
from scenario_dispatch.workflow.job import Job, run
from scenario_dispatch.workflow.job_warnings import warning_rows
from scenario_dispatch.workflow.loading import Windows
from scenario_dispatch.workflow.settings.records import WindowSettings


def main(
    job: Job,
    window: WindowSettings,
    costs: Costs,
    cells: list[Cell],
    declared_not_random: list[str],
) -> None:
    output = job.output
    totals = index_runs(job.input.totals)
    days = merge_days(totals, cells)
    write_table(output.days, days)
    write_table(output.runs, merge_runs(days))
    write_table(output.energy, energy_table(totals_in(totals), weeks_in(totals), cells))
    join_csv(output.estimators, job.input.estimators, header=",".join(CELL_COLUMNS))

    # Each table is made from the ones before it as they were written, so a user can repeat that.
    days = read_table(output.days)
    results = Results(days)
    write_table(output.summary, results.summary())
    write_table(output.comparisons, results.comparisons())
    write_table(output.risk, risk_table(days))
    write_table(output.split, split_regret(results, perfect_days(totals), costs))
    write_table(output.gains, split_gains(results))
    write_table(output.claims, judge_claims(results, read_table(output.estimators)))
    summary = read_table(output.summary)
    for path in output.costs:
        write_cost_table(Path(path), summary)
    for path in output.regret:
        write_regret_table(Path(path), results)

    windows = Windows(job.input, window)
    check = PerfectCheck(costs)
    for intervals, buses in zip(job.input.perfect, job.input.perfect_buses, strict=True):
        week = Path(intervals).parts[-3]
        check.add(windows.window(week), read_table(intervals), read_table(buses))
    rows = [["result", text] for text in check.doubts()]
    rows += [["strategy", text] for text in strategy_doubts(days, declared_not_random)]
    rows += warning_rows(job.trail().warnings)
    write_csv(output.warnings, ["about", "warning"], rows)


if __name__ == "__main__":
    run(main, globals())
