"""Write the traced decisions as tables, and draw them."""

from scenario_dispatch.analysis.frames import write_table
from scenario_dispatch.analysis.runs import index_runs
from scenario_dispatch.analysis.traces import merge_traces
from scenario_dispatch.figures.style import save_figure
from scenario_dispatch.figures.trace import decisions
from scenario_dispatch.workflow.job import Job, run


def main(job: Job, dpi: int) -> None:
    tables = merge_traces(index_runs(job.input.traces))
    write_table(job.output.scenarios, tables["scenarios"])
    write_table(job.output.units, tables["units"])
    save_figure(decisions(**tables), job.output.figure, dpi)


if __name__ == "__main__":
    run(main, globals())
