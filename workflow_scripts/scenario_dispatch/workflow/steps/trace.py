"""Tracing decisions. It dispatches again in jobs of its own, so it changes no run."""

from dataclasses import replace

from scenario_dispatch.workflow.settings.study import Study
from scenario_dispatch.workflow.steps.dispatch import dispatch
from scenario_dispatch.workflow.steps.step import Needs, step


@step
def trace_cell(study: Study, week: str, cell: str) -> Needs:
    needs = dispatch.needs(study, week=week, cell=cell)
    return replace(needs, settings={**needs.settings, "times": study.traced_times[week]})


@step
def merge_traces(study: Study) -> Needs:
    traces = [
        trace_cell.of(study, "trace", week=week, cell=cell.name)
        for week in study.traced_times
        for cell in study.cells
    ]
    return Needs({"dpi": study.config.figures.dpi}, {"traces": traces})
